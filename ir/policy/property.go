package policy

import "github.com/p4ifc/p4ifc/ir/source"

// PropertyKind is the keyword that declares a property.
type PropertyKind string

// The kinds of property.
const (
	OutputProperty  PropertyKind = "output"
	NeverProperty   PropertyKind = "never"
	ReachProperty   PropertyKind = "reach"
	ObserveProperty PropertyKind = "observe"
)

// Kind returns the kind of property that o stands for.
func (o *Output) Kind() PropertyKind {
	switch {
	case o.Reach:
		return ReachProperty
	case o.IsNever():
		return NeverProperty
	case o.Register != nil:
		return ObserveProperty
	}
	return OutputProperty
}

// Acceptance says that a property is known to fail, and why that is tolerated.
type Acceptance struct {
	Pos    source.Pos
	Reason string // never empty
}
