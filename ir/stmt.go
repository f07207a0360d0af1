package ir

import "github.com/p4ifc/p4ifc/ir/source"

// Stmt is a statement: a pointer to one of the types in this file that embed Origin.
type Stmt interface{ Source() *Origin }

// Origin is the P4 code that a statement came from. It is zero for the architecture's
// own steps, which a trace leaves out.
type Origin struct {
	Pos  source.Pos
	Text string // the code, on one line
}

// Source returns o.
func (o *Origin) Source() *Origin { return o }

// Assign stores Src in Dst, which has its width.
type Assign struct {
	Origin
	Dst *Slot
	Src Expr
}

// If runs Then if Cond holds, else Else.
type If struct {
	Origin
	Cond       Expr
	Then, Else []Stmt
}

// Block runs Body, which a Break can leave. Nested blocks express any loop-free jump:
// exit, return, and a parser's transitions.
type Block struct {
	Origin
	Name string // for the printer
	Body []Stmt
	// Action is set if Body is a call of that action by a control, and not by a table.
	Action string
	// Atomic is set if no other pass can access a register while Body runs. Body then has no Fork or Send.
	Atomic bool
}

// Break goes to the end of Block, which encloses it.
type Break struct {
	Origin
	Block *Block
}

// Loop runs Lap again and again, until a Break leaves it for a block outside. It cannot go
// round for ever, as that would move the cursor past the end. It stands for what a parser
// does once a loop that nothing bounds has been unrolled a few times, and has no Fork or
// Send in it.
type Loop struct {
	Origin
	Lap *Block
}

// Apply looks up the values in the table's key slots, stores the arguments in the
// action's parameter slots and whether an entry matched in Hit, and runs the action's arm.
type Apply struct {
	Origin
	Table *Table
	Hit   *Slot    // nil if nothing reads it
	Arms  [][]Stmt // one for each of Table.Actions
}

// Extract fills the fields of Header from the cursor, makes it valid, and moves the
// cursor on. The code before it has checked that the bytes are there.
type Extract struct {
	Origin
	Header *Header
	// As is the header by whose field names a policy knows these bits: Header, or one
	// of the same shape into which the parser goes on to copy a local Header.
	As *Header
	// Tentative says that As is only where these bits may end up: the parser may skip the copy,
	// or extract other bits by that name too. That is enough for a label, which may cover
	// too much, but not for every condition.
	Tentative bool
	// Contested says that one parse may make this extract and another with the same As.
	Contested bool
	// VarBits is the length of the varbit, if there is one: SizeBits wide, a multiple
	// of 8, and no more than the field holds.
	VarBits Expr
}

// Advance moves the cursor on. The code before it has checked that the bytes are there.
type Advance struct {
	Origin
	Bytes Expr // SizeBits wide
}

// Rewind moves the cursor to the start of the buffer. The first stage has none.
type Rewind struct{ Origin }

// Repack replaces the buffer by the valid headers of Emits and then the bytes after the
// cursor, cut to Limit bytes, and moves the cursor to the start. The first stage has none.
type Repack struct {
	Origin
	Emits []Emit
	Limit Expr // SizeBits wide; nil but for the link of a network whose program truncates
}

// Send transmits on Program.OutPort the valid headers of Emits and then the bytes after
// the cursor, cut to Limit bytes. The first stage has none.
type Send struct {
	Origin
	Emits []Emit
	Limit Expr // SizeBits wide; nil if the program never truncates
}

// Emit is one header in a deparser.
type Emit struct {
	Origin
	Header *Header
}

// Fork queues copies of the packet, as it is now, for Stage, and carries on. Each copy
// first runs Setup, at once; Setup has only Assign, If, Leftover, Rewind and Repack.
// The first stage has one Fork, in place, as its last statement.
type Fork struct {
	Origin
	Stage *Stage
	Setup []Stmt
	// Replicas, if set, makes one copy for each replica; otherwise there is one copy.
	Replicas *Replicas
	// InPlace marks the copy that keeps the packet's own storage. A pass makes at most one.
	InPlace bool
	// Link marks the copy that goes to another switch of a Network, whose Setup moves it there.
	Link bool
}

// Replicas asks the control plane for the replicas of a group or session. One that does
// not exist has none. Port and Instance are stored in each copy before its Setup.
type Replicas struct {
	Kind     ReplicaKind
	ID       Expr  // Program.GroupBits wide
	Port     *Slot // as wide as Program.ReplicaPort
	Instance *Slot // ReplicaIDBits wide
	// ByContract marks the groups of those switches of a Network whose entries are not known.
	// They go by their contracts, whatever is installed elsewhere.
	ByContract bool
}

// ReplicaIDBits is the width of a group, session or instance number.
const ReplicaIDBits = 16

// ReplicaKind tells multicast groups from clone sessions.
type ReplicaKind uint8

// The kinds of replication.
const (
	Multicast ReplicaKind = iota
	Clone
)

func (k ReplicaKind) String() string { return [...]string{"multicast", "clone"}[k] }

// Leftover stores in each slot what some copy of an earlier packet held in it at the end
// of a stage, or 0 on a fresh switch. An idle BMv2 takes the storage that was given back
// last, so which copy that is depends on the copies that earlier packets made.
type Leftover struct {
	Origin
	Slots []*Slot
}

// Supply stores in Dst a value of Input, which may be another one at each Supply, but
// for Program.InPort. An Early supply is one that BMv2 does not make: it stores a value
// only if the policy names Input, and else 0.
type Supply struct {
	Origin
	Dst   *Slot
	Input *Input
	Early bool
}

// Choose stores in Dst a value of Choice, which may be another one at each Choose.
type Choose struct {
	Origin
	Dst    *Slot
	Choice *Choice
}

// Load stores a cell of Register in Dst. The code before it has checked the index.
type Load struct {
	Origin
	Dst      *Slot
	Register *Register
	Index    Expr
}

// Store writes a cell of Register. The code before it has checked the index.
type Store struct {
	Origin
	Register     *Register
	Index, Value Expr
}

// Measure charges Cost to a bucket of Meter, and stores its colour, 0 to 2, in the two
// bits of Dst. The colour depends on the clock, the rates and what was charged before.
type Measure struct {
	Origin
	Dst   *Slot
	Meter *Meter
	Index Expr // nil for a direct meter, whose bucket is that of the entry just hit
	Cost  Expr // SizeBits wide
}

// Call calls an extern. A contract, if the policy has one, stands for the call; else
// Model does, if the extern is built in; else each Out may get any function of every In.
type Call struct {
	Origin
	Extern *Extern
	Args   []Arg
	Model  []Stmt // no Break leaves it
}

// Arg is an argument of a Call, flattened to its scalars. The result is named "return".
type Arg struct {
	Name string  // the parameter's
	In   []Expr  // what the extern can read
	Out  []*Slot // what it can write
}

// Abort stops the switch: no queued copy and no later packet is processed.
type Abort struct {
	Origin
	// Unmodelled, if set, says why the IR does not describe what the switch does from here,
	// which is not to stop. Nothing can be proved of a program that may get here.
	Unmodelled string
}
