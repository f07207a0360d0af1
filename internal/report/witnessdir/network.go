package witnessdir

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// packetsFile lists what to send into a network, and what then happens. Each line has a verb, a
// switch, a port of that, and a packet in hexadecimal:
//
//	packet s1 1 0a0b   it enters the network there, once those before it have finished
//	hop s2 3 0a0c      a link delivers it there; a race needs these in their order
//	expect s2 1 0a0c   it leaves the network there
//	endless s2 2 0a0c  it is sent on a link there, and goes round for ever; its further laps are not listed
const packetsFile = "packets.txt"

// arrival is a packet that comes to a port of the network.
type arrival struct {
	port int
	data string
}

// writeNetworkRun writes a run of a network. Each switch that takes part gets a folder that
// stages it alone, with the packets that its neighbours send it.
func writeNetworkRun(folder string, prog *ir.Program, run *interp.Run, outcomes []interp.Outcome) error {
	net, journey := prog.Network, compose.JourneyOf(prog, run, outcomes)
	for index, alone := range journey.Alone(prog, run) {
		if len(alone.Packets) == 0 {
			continue
		}
		s := net.Switches[index]
		own, err := interp.Tracing(s.Program).Replay(alone)
		if err != nil { // such as the results of an extern, which only the whole run has
			own = nil
		}
		name := strings.ReplaceAll(url.PathEscape(s.Name), ".", "%2E")
		if err := writeSwitchRun(filepath.Join(folder, name), s.Program, alone, own, own); err != nil {
			return err
		}
	}
	var list strings.Builder
	line := func(verb string, port int, data []byte) {
		index, local := net.SplitPort(port)
		fmt.Fprintf(&list, "%s %s %d %x\n", verb, net.Switches[index].Name, local, data)
	}
	for i := range run.Packets {
		verb, delivered := "packet", map[arrival]int{}
		for _, visit := range journey.Visits {
			if visit.Packet == i {
				line(verb, net.Port(visit.Switch, visit.Port), visit.Data)
				verb = "hop"
				delivered[arrival{net.Port(visit.Switch, visit.Port), string(visit.Data)}]++
			}
		}
		for _, sent := range outcomes[i].Sent {
			far, staysInside := net.Links[sent.Port]
			switch next := (arrival{far, string(sent.Data)}); {
			case !staysInside:
				line("expect", sent.Port, sent.Data)
			case delivered[next] > 0:
				delivered[next]--
			default:
				line("endless", sent.Port, sent.Data)
			}
		}
	}
	return os.WriteFile(filepath.Join(folder, packetsFile), []byte(list.String()), 0o666)
}
