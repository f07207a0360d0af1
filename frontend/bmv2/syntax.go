package bmv2

import (
	"math/big"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// The decoded JSON, with its references resolved.

// program is what simple_switch runs of a file.
type program struct {
	root    value
	name    string
	headers []*header // by id
	unions  []*union
	stacks  []*stack
	// standard has the switch's own fields, by their names in simpleswitch.StandardFields.
	standard    map[string]field
	errors      map[string]int
	actions     []*action
	registers   []*register
	fieldLists  map[int][]field
	listIndices map[int]int // by id: the number that @field_list gives a list, if the JSON tells
	learnLists  map[int][]field

	start           *state
	states          []*state
	ingress, egress node
	checksums       []*checksum
	deparser        deparser

	// quoted has the pieces of P4 source that the JSON holds.
	quoted []string
	// files has the names of the P4 files that the JSON mentions, and sources those that are at hand.
	files   []string
	sources []Source
	// decoded has the fields whose number BMv2 keeps in step with their bytes, because
	// some expression names them.
	decoded map[field]bool
	// validityMentions counts how often the JSON names the $valid$ of each header.
	validityMentions map[*header]int
}

type headerType struct {
	name   string
	names  []string
	fields []simpleswitch.FieldType
	length operand // of its varbit, in P4-14: over the header's own fields as arguments
}

type header struct {
	at       value
	name     string
	typ      *headerType
	metadata bool
}

// field is a field of a header. The index after the last one stands for $valid$.
type field struct {
	header *header
	index  int
}

func (f field) isValidity() bool { return f.index == len(f.header.typ.fields) }

func (f field) typ() simpleswitch.FieldType {
	if f.isValidity() {
		return simpleswitch.FieldType{Bits: 1}
	}
	return f.header.typ.fields[f.index]
}

type union struct {
	names   []string // of the members, in the union's type
	members []*header
}

// stack is a stack of headers or of unions.
type stack struct {
	name     string
	elements [][]*header
	names    []string // of the members, if they are unions
}

func (s *stack) holdsUnions() bool { return s.names != nil }

type register struct {
	at   value
	name string
	bits int
	size int
}

type meter struct {
	at     value
	name   string
	size   int
	bytes  bool
	colour *field // set for a direct meter
}

type counter struct{ name string }

type externInstance struct{ name, typ string }

// calculation is a hash. An input is a field, a constant or a *header.
type calculation struct {
	at        value
	name      string
	algorithm string
	inputs    []operand
	payload   bool
}

// operand is an expression, or a parameter of a primitive: one of the types below, a
// field, or a pointer to a header, union, stack, register, meter, counter, calculation or
// externInstance.
type operand interface{ kind() kind }

// kind is the type of an operand.
type kind uint8

const (
	isNumber kind = iota
	isBoolean
	isHeader
	isUnion
	isStack
	isOther
)

type (
	constant struct {
		value *big.Int
		bits  int // as it is written
	}
	boolean  bool
	text     string
	vector   []operand
	argument int // the index of an action's parameter
	// lastField is a field of the last element of a stack.
	lastField struct {
		stack         *stack
		member, index int
	}
	cell struct {
		register *register
		index    operand
	}
	lookahead struct{ offset, bits int }
	operation struct {
		at                value
		op                operator
		result            kind
		cond, left, right operand
		index             int // for accessField
	}
)

// lastElement is what p4c makes of a whole stack.last: a field called "last", which is not there.
type lastElement struct{}

func (constant) kind() kind        { return isNumber }
func (field) kind() kind           { return isNumber }
func (argument) kind() kind        { return isNumber }
func (lastField) kind() kind       { return isNumber }
func (lastElement) kind() kind     { return isNumber }
func (cell) kind() kind            { return isNumber }
func (boolean) kind() kind         { return isBoolean }
func (*header) kind() kind         { return isHeader }
func (*union) kind() kind          { return isUnion }
func (*stack) kind() kind          { return isStack }
func (o *operation) kind() kind    { return o.result }
func (lookahead) kind() kind       { return isOther }
func (text) kind() kind            { return isOther }
func (vector) kind() kind          { return isOther }
func (*register) kind() kind       { return isOther }
func (*meter) kind() kind          { return isOther }
func (*counter) kind() kind        { return isOther }
func (*calculation) kind() kind    { return isOther }
func (*externInstance) kind() kind { return isOther }

// primitive is a step of an action, or of a parser state.
type primitive struct {
	at     value
	origin ir.Origin
	op     string
	args   []operand
}

type action struct {
	name       string
	origin     ir.Origin
	params     []parameter
	primitives []primitive
}

type parameter struct {
	name string
	bits int
}

// invocation is an action with the program's own arguments.
type invocation struct {
	at     value
	action *action
	args   []*big.Int
}

type state struct {
	at       value
	name     string
	steps    []step
	keys     []operand // each a field, a lastField or a lookahead
	cases    []transition
	fallback *state
}

// step is an operation of a parser.
type step struct {
	primitive
	own    bool // not an action's primitive, but one that only a parser has
	member int  // of the union that an extract into a stack fills
}

type transition struct {
	value, mask *big.Int  // mask is nil for all ones
	set         *valueSet // in place of value
	next        *state
}

type valueSet struct {
	at   value
	name string
	bits int
	size int
}

// node is a *table, a *conditional or an *actionCall. A nil one ends the pipeline.
type node interface{ successors() []node }

type conditional struct {
	at              value
	cond            operand
	then, otherwise node
}

type actionCall struct {
	action *action
	next   node
}

type table struct {
	at      value
	name    string
	size    int
	keys    []key
	profile *profile
	meter   *meter

	actions []*action
	// next has a node for each action, unless byHit. onMiss is then where every miss goes,
	// and else where one goes that has no default action.
	next          []node
	byHit         bool
	onHit, onMiss node

	fallback                   *invocation
	constAction, constFallback bool
	entries                    []entry
	immutable                  bool
}

func (c *conditional) successors() []node { return []node{c.then, c.otherwise} }
func (c *actionCall) successors() []node  { return []node{c.next} }

func (t *table) successors() []node {
	if t.byHit {
		return []node{t.onHit, t.onMiss}
	}
	if t.fallback == nil {
		return append([]node{t.onMiss}, t.next...)
	}
	return t.next
}

type key struct {
	name    string
	kind    ir.MatchKind
	field   field
	mask    *big.Int // or nil
	unnamed bool     // the name is made from the field
}

type entry struct {
	invocation
	origin   ir.Origin
	matches  []ir.Match
	prefix   int
	priority int
}

type profile struct {
	at        value
	name      string
	algorithm string // "" unless it is a selector
	inputs    []field
	// actions has those that a member can hold. Of several with one name, it is that of the last table.
	actions []*action
}

type checksum struct {
	at             value
	target         field
	sum            *calculation // nil for the old kind, which covers an IPv4 header
	cond           operand      // or nil
	verify, update bool
}

type deparser struct {
	at         value
	primitives []primitive
	order      []*header
}
