package report

import (
	"fmt"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// Witness is two runs that differ only in secrets, and that the observer can tell apart.
// That of a never has one run.
type Witness struct {
	Runs  []Run
	Told  int         // the index of the packet on which the observer can tell
	Route []RouteStep // of all runs, in their order
	// Loose names the tables, groups and sessions that the runs set up, and that the
	// policy gives no contract.
	Loose []string
	// Order says in which order the copies have to run, if the leak does not show in every one.
	Order []string
	// Staging says what of the runs simple_switch_CLI cannot set up.
	Staging []string
	// LooseEntry describes what the runs need in one of those, as in "an entry in acl".
	LooseEntry string
}

// Run is what goes into a fresh switch, and what the observer gets.
type Run struct {
	Commands []string // for simple_switch_CLI
	// In a network, Switches takes the place of Commands, and Hops has each arrival at a switch.
	Switches []SwitchSetup
	Hops     []Hop
	Packets  []Packet
	Observed []Packet // the copies that the output covers, of all packets
	Cells    []Named  // those of an observed register that differ after the packet that tells
	Stopped  bool     // the switch has stopped by the end of the packet that tells
}

// Packet is a packet that arrives, or a copy that leaves.
type Packet struct {
	Port   int
	Place  string // in a network: the host, or else the port with its switch
	Data   []byte
	Fields []Field // cover Data, in order
	// Metadata has what the switch supplies for an arriving packet, by its name in
	// standard_metadata. Chance has what else the sender cannot pick: random numbers,
	// and the results of externs.
	Metadata, Chance []Named
	Passes           int // that it and its copies make, through one stage each
	// Repeats is how many more times the packet arrives, in a row. The copies and the route that
	// are shown are those of the last time.
	Repeats     int
	NeedsLength bool // a step of the route would have gone otherwise at another length

	Of      int    // for a copy, the index of the packet that it came from
	Visible []byte // the mask of the bits of a copy that the observer sees; nil for all
	Opaque  bool   // the observer sees neither the port nor the length
}

// Named is a value that is not on the wire.
type Named struct {
	Name   string
	Value  ir.Value
	Public bool // it may differ between the runs, as what is computed from a secret does, but is none
	Spare  bool // the leak does not depend on it
}

// Field is a run of a packet's bits.
type Field struct {
	Header       string // "hdr.ipv4", or Payload
	Name         string // "hdr.ipv4.ecn", or Payload
	Offset, Bits int
	Signed       bool
	Needed       bool // with some other value in both runs, the leak goes away
}

// Payload names the bits that are in no header.
const Payload = "payload"

// Advice says how a contract could rule the leak out, or is empty.
func (w *Witness) Advice() string {
	if len(w.Loose) == 0 {
		return ""
	}
	verb := "has"
	if len(w.Loose) > 1 {
		verb = "have"
	}
	return fmt.Sprintf("%s %s no contract; p4ifc infer looks for contracts that rule this out",
		enumerate(w.Loose, 4), verb)
}

// times returns ", 30 times" for a packet that arrives that often in a row, and else nothing.
func (w *Witness) times(packet int) string {
	if repeats := w.Runs[0].Packets[packet].Repeats; repeats > 0 {
		return fmt.Sprintf(", %d times", repeats+1)
	}
	return ""
}

// lastTime returns ", the last time" for a packet that arrives several times in a row, and else nothing.
func (w *Witness) lastTime(packet int) string {
	if w.Runs[0].Packets[packet].Repeats > 0 {
		return ", the last time"
	}
	return ""
}

// arrivals returns how many packets arrive, up to the one that tells.
func (w *Witness) arrivals() int {
	n := 0
	for _, p := range w.Runs[0].Packets[:w.Told+1] {
		n += 1 + p.Repeats
	}
	return n
}

// Notes says what it takes to repeat the runs on a switch, besides their commands and packets.
func (w *Witness) Notes() []string {
	if len(w.Order) == 0 {
		return w.Staging
	}
	order := "this needs an order of the switch's threads, so it may take many tries: " + strings.Join(w.Order, "; ")
	return append([]string{order}, w.Staging...)
}

// pair returns the two runs, or the only one twice, in which then nothing differs.
func (w *Witness) pair() [2]*Run { return [2]*Run{&w.Runs[0], &w.Runs[len(w.Runs)-1]} }

// bitsOf returns the value of f in data.
func (f Field) bitsOf(data []byte) ir.Value {
	end := f.Offset + f.Bits
	covering := data[f.Offset/8 : (end+7)/8]
	return ir.Bytes(8*len(covering), covering).Slice(-end&7, f.Bits)
}

// seen returns the mask of the bits of f that the observer sees.
func (p *Packet) seen(f Field) ir.Value {
	if p.Visible == nil {
		return ir.Ones(f.Bits)
	}
	return f.bitsOf(p.Visible)
}

func bitAt(data []byte, i int) bool { return i/8 < len(data) && data[i/8]>>(7-i%8)&1 == 1 }

func (p *Packet) sees(bit int) bool {
	return bit < 8*len(p.Data) && (p.Visible == nil || bitAt(p.Visible, bit))
}
