package ir

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir/source"
)

// Table is a match-action table, or a parser value set.
type Table struct {
	Name    string // the control-plane name
	Pos     source.Pos
	Keys    []Key
	Actions []*Action // never empty; Default names one of them

	Default      Invocation // what a miss runs on a fresh switch
	ConstDefault bool
	Entries      []Entry // the program's own
	ConstEntries bool    // no other entries can be installed, also if Entries is empty

	Profile  *Profile
	Size     int  // how many entries it holds, or 0 if that is not known
	Hidden   bool // made by the compiler, and unknown to the control plane
	ValueSet bool // has exact keys and one action that does nothing; only a hit matters
	// MayBeUnlisted says that the program's P4Info may leave the table out. p4c does so for a
	// @hidden table, which BMv2's JSON does not mark.
	MayBeUnlisted bool
}

// Profile is an action profile or selector, which tables may share.
type Profile struct {
	Name     string
	Selector bool
	Hash     HashAlgorithm // picks a group's member from the Selector keys
}

// Key is one key of a table. The front end stores its value in Slot before an Apply.
type Key struct {
	Name string // the control-plane name
	Expr string // the key as written, with canonical names: "hdr.ipv4.dstAddr"
	Kind MatchKind
	Slot *Slot // this key's own; stands for the key in a contract's guards
	// Mask is the constant of a key written "field & constant", and else has no bits.
	// Slot holds the masked field.
	Mask Value
	// Presence marks a Selector key of one bit that is not hashed. It says whether the
	// key before it is, since BMv2 leaves out the fields of invalid headers.
	Presence bool
	// Unnamed says that the program gives the key no control-plane name, as p4c's JSON did
	// not until 2018. Name is then that of its field.
	Unnamed bool
}

// Stored returns m as BMv2 stores it: the key's mask also applies to an entry's value,
// and to the lower bound of a range.
func (k Key) Stored(m Match) Match {
	if k.Mask.Width() > 0 {
		m.A = And.Apply(m.A, k.Mask)
	}
	return m
}

// MatchKind says how entries match a key.
type MatchKind uint8

// The match kinds. A Selector key matches any value, and picks a group's member.
const (
	Exact MatchKind = iota
	LPM
	Ternary
	Range
	Optional
	Selector
)

func (k MatchKind) String() string {
	return [...]string{"exact", "lpm", "ternary", "range", "optional", "selector"}[k]
}

// WrittenKeys returns the keys of t that the program has, without the Presence keys.
func (t *Table) WrittenKeys() []Key {
	return slices.DeleteFunc(slices.Clone(t.Keys), func(k Key) bool { return k.Presence })
}

// NeedsPriority reports whether priorities, not prefix lengths, order the entries of t.
func (t *Table) NeedsPriority() bool {
	for _, k := range t.Keys {
		if k.Kind == Ternary || k.Kind == Range || k.Kind == Optional {
			return true
		}
	}
	return false
}

// Action is an action as one table lists it. Its code is an arm of the table's Apply.
type Action struct {
	Name   string // the control-plane name
	Index  int    // in Table.Actions
	Params []Param
	// These say what the switch refuses. P4's annotations of the same names do not set
	// them, since only a P4Runtime server heeds those.
	TableOnly   bool // never the default action
	DefaultOnly bool // never in an entry
	// Implicit marks the NoAction that stands for a miss that does nothing, in a table
	// that does not list it.
	Implicit bool
	// Scope is where P4's annotations allow the action. BMv2's JSON does not tell.
	Scope Scope
}

// Scope is where a P4Runtime server accepts an action.
type Scope uint8

// The scopes.
const (
	AnyScope     Scope = iota
	TableScope         // @tableonly
	DefaultScope       // @defaultonly
)

// Param is a parameter that the control plane fills.
type Param struct {
	Name string // the control-plane name
	Slot *Slot
}

// Invocation is an action with a value for each of its parameters.
type Invocation struct {
	Action *Action
	Args   []Value
}

// Entry is one entry of a table.
type Entry struct {
	Pos     source.Pos // where it was written, if in a file
	Matches []Match    // one for each key; Any for a Selector key
	// Rank orders the entries that match a key, whatever their source: the largest
	// wins. It is the prefix length in an LPM table, and 0 in an exact one. Of a tie
	// the interpreter takes the first; the analyses allow each.
	Rank int
	// Priority is the number that the entry's source gave it, for messages.
	Priority int
	// Members has one element, or one for each member of the entry's group. An empty
	// group runs no action.
	Members []Invocation
}

// Covers reports whether e matches the key.
func (e *Entry) Covers(key []Value) bool {
	for i, m := range e.Matches {
		if !m.Contains(key[i]) {
			return false
		}
	}
	return true
}
