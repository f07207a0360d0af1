package simpleswitch

import (
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// StandardField is a field of standard_metadata that the switch reads or writes.
type StandardField struct {
	Name string
	// Header is where simple_switch looks for it. v1model.p4 makes those names aliases.
	Header   string
	Bits     int // in v1model.p4
	Required bool
}

// The headers in which simple_switch looks for its fields.
const (
	StandardMetadata  = "standard_metadata"
	intrinsicMetadata = "intrinsic_metadata"
	queueingMetadata  = "queueing_metadata"
)

// StandardFields returns the fields that the switch knows.
func StandardFields() []StandardField {
	return []StandardField{
		{"ingress_port", StandardMetadata, 9, true},
		{"egress_spec", StandardMetadata, 9, true},
		{"egress_port", StandardMetadata, 9, true},
		{"instance_type", StandardMetadata, 32, true},
		{"packet_length", StandardMetadata, 32, true},
		{"enq_timestamp", queueingMetadata, 32, false},
		{"enq_qdepth", queueingMetadata, 19, false},
		{"deq_timedelta", queueingMetadata, 32, false},
		{"deq_qdepth", queueingMetadata, 19, false},
		{"qid", queueingMetadata, 5, false},
		{"ingress_global_timestamp", intrinsicMetadata, 48, false},
		{"egress_global_timestamp", intrinsicMetadata, 48, false},
		{"mcast_grp", intrinsicMetadata, 16, false},
		{"egress_rid", intrinsicMetadata, 16, false},
		{"checksum_error", StandardMetadata, 1, false},
		{"parser_error", StandardMetadata, 32, false},
		{"priority", intrinsicMetadata, 3, false},
	}
}

// standard has the program's slots for the switch's fields. Those that a program need not
// have may be nil, but for checksumError.
type standard struct {
	ingressPort, egressSpec, egressPort, instanceType, packetLength *ir.Slot
	multicastGroup, replicaID, checksumError, parserError           *ir.Slot
	priority, queueID                                               *ir.Slot

	arrivalTime *ir.Input
	// egressInputs are the values that BMv2 supplies on the way into egress.
	egressInputs []*ir.Input
	// inHeader is set if an early JSON does not mark some of the fields as metadata. BMv2 then never
	// resets them, so they start with what an earlier packet left, as any invalid header does.
	inHeader bool
}

// requireMetadata marks a copy as unmodelled unless the switch's fields are metadata. A copy does
// not take an invalid header along, and the code that sets up copies assumes that it has them.
func (s *Switch) requireMetadata() {
	s.UnmodelledIf(&ir.Const{Value: ir.Bool(s.standard.inHeader)},
		"the JSON does not mark the switch's own fields as metadata, so a copy of a packet does not get them")
}

// startsAtZero reports whether an input's field is 0 when a parse starts. A packet that comes
// round again keeps the value from egress, if a field list names it.
func (s *Switch) startsAtZero(in *ir.Input, again bool) bool {
	isKept := again && (kept(&s.resubmit, in.Slot) != nil || kept(&s.recirculate, in.Slot) != nil)
	return !isKept && s.HeaderOf(in.Slot) == nil
}

// declareStandard finds the switch's fields by their names in StandardFields.
func (s *Switch) declareStandard(fields map[string]*ir.Slot) {
	for _, f := range StandardFields() {
		slot := fields[f.Name]
		if slot == nil && f.Required {
			s.Fail("the program has no %s.%s, which simple_switch needs", f.Header, f.Name)
		}
		if slot != nil && (slot.Signed || s.fields[slot].Len != nil || s.fields[slot].saturating) {
			s.Fail("%s.%s is not plain, unsigned metadata", f.Header, f.Name)
		}
		s.standard.inHeader = s.standard.inHeader || slot != nil && s.HeaderOf(slot) != nil
	}
	std := &s.standard
	std.ingressPort, std.egressSpec, std.egressPort = fields["ingress_port"], fields["egress_spec"], fields["egress_port"]
	std.instanceType, std.packetLength = fields["instance_type"], fields["packet_length"]
	std.multicastGroup, std.replicaID, std.priority = fields["mcast_grp"], fields["egress_rid"], fields["priority"]
	std.checksumError, std.parserError = fields["checksum_error"], fields["parser_error"]
	if std.checksumError == nil {
		std.checksumError = s.Temp("checksum_error", 1)
	}
	if std.egressSpec.Bits < portBits || std.egressSpec.Bits > 32 || std.ingressPort.Bits < portBits || std.ingressPort.Bits > 32 {
		s.Fail("p4ifc needs ingress_port and egress_spec to have from %d to 32 bits", portBits)
	}
	if std.multicastGroup != nil && std.multicastGroup.Bits > ir.ReplicaIDBits {
		s.Fail("p4ifc needs mcast_grp to have at most %d bits", ir.ReplicaIDBits)
	}
	s.declareInputs(fields)
}

func (s *Switch) declareInputs(fields map[string]*ir.Slot) {
	input := func(name string) *ir.Input {
		in := &ir.Input{Name: name, Slot: fields[name], IsClock: strings.HasSuffix(name, "_timestamp")}
		s.Program.Inputs = append(s.Program.Inputs, in)
		return in
	}
	std := &s.standard
	s.Program.InPort = input("ingress_port")
	if fields["ingress_global_timestamp"] != nil {
		std.arrivalTime = input("ingress_global_timestamp")
	}
	// The switch fills in the queue's fields only if the program has all four.
	queue, whole := []string{"enq_timestamp", "enq_qdepth", "deq_timedelta", "deq_qdepth"}, true
	for _, name := range queue {
		whole = whole && fields[name] != nil
	}
	if whole {
		std.queueID = fields["qid"]
		for _, name := range queue {
			std.egressInputs = append(std.egressInputs, input(name))
		}
	}
	if fields["egress_global_timestamp"] != nil {
		std.egressInputs = append(std.egressInputs, input("egress_global_timestamp"))
	}
}
