package server

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// key returns what the server hands the switch for the match and priority of an entry.
func (w writer) key(t *p4info.Table, e *p4v1.TableEntry) (control.Key, error) {
	var k control.Key
	used := 0
	for _, described := range t.Info.GetMatchFields() {
		var given *p4v1.FieldMatch
		if at := slices.IndexFunc(e.GetMatch(), func(m *p4v1.FieldMatch) bool { return m.GetFieldId() == described.GetId() }); at >= 0 {
			given = e.GetMatch()[at]
			used++
		}
		field, err := w.field(described, given)
		if err != nil {
			return k, err
		}
		k.Fields = append(k.Fields, field)
	}
	priority := int(e.GetPriority())
	switch needed := t.NeedsPriority(); {
	case used != len(e.GetMatch()):
		return k, control.Refusef("a field of the match is unknown, or given twice")
	case needed && priority == 0:
		return k, errNoPriority
	case needed:
		// The largest of P4Runtime's priorities wins, and the smallest of BMv2's.
		k.Priority, k.Written = math.MaxInt32-priority, priority
	case priority > 0:
		return k, control.Refusef("its entries take no priority")
	}
	return k, nil
}

var errNoPriority = control.Refusef("its entries need a priority above 0")

// recordKey is what the server tells entries apart by: the key as it was written, and not
// as the switch stores it.
func recordKey(k control.Key) string {
	b := binary.AppendVarint(make([]byte, 0, 48), int64(k.Written))
	for _, field := range k.Fields {
		b = append(b, field.Value.Bytes()...)
		b = append(b, field.Second.Bytes()...)
		b = binary.AppendVarint(b, int64(field.Length))
	}
	return string(b)
}

// field decodes a field of a match. One that is left out matches anything.
func (w writer) field(described *configv1.MatchField, given *p4v1.FieldMatch) (control.Field, error) {
	kind, bits := p4info.Kind(described), int(described.GetBitwidth())
	zero := ir.Zero(control.WholeBytes(bits))
	switch {
	case given != nil:
	case kind == ir.Exact:
		return control.Field{}, control.Refusef("the exact key %s is missing", described.GetName())
	case kind == ir.LPM:
		return control.Field{Value: zero}, nil
	case kind == ir.Range:
		return control.Field{Value: zero, Second: ir.Ones(bits).Resize(zero.Width())}, nil
	default:
		return control.Field{Value: zero, Second: zero}, nil
	}
	field, err := decodeField(kind, bits, given)
	if err == nil && !w.observed {
		err = checkCanonical(kind, field, given)
	}
	if err != nil {
		return field, fmt.Errorf("key %s: %w", described.GetName(), err)
	}
	return field, nil
}

func decodeField(kind ir.MatchKind, bits int, m *p4v1.FieldMatch) (field control.Field, err error) {
	var first, second []byte
	switch {
	case kind == ir.Exact && m.GetExact() != nil:
		first = m.GetExact().GetValue()
	case kind == ir.LPM && m.GetLpm() != nil:
		first, field.Length = m.GetLpm().GetValue(), int(m.GetLpm().GetPrefixLen())
	case kind == ir.Ternary && m.GetTernary() != nil:
		first, second = m.GetTernary().GetValue(), m.GetTernary().GetMask()
	case kind == ir.Optional && m.GetOptional() != nil:
		first, second = m.GetOptional().GetValue(), ir.Ones(bits).Bytes()
	case kind == ir.Range && m.GetRange() != nil:
		first, second = m.GetRange().GetLow(), m.GetRange().GetHigh()
	default:
		return field, control.Refusef("it needs a match of the kind %s", kind)
	}
	if field.Length < 0 || field.Length > bits {
		return field, control.Refusef("/%d is no prefix of %d bits", field.Length, bits)
	}
	field.Value, err = decodeValue(bits, first)
	if err == nil && kind != ir.Exact && kind != ir.LPM {
		field.Second, err = decodeValue(bits, second)
	}
	return field, err
}

// checkCanonical refuses a field that could have been written more simply, or matches nothing.
func checkCanonical(kind ir.MatchKind, field control.Field, m *p4v1.FieldMatch) error {
	const leaveOut = "the server refuses a match of everything; leave the key out"
	switch kind {
	case ir.LPM:
		if field.Length == 0 {
			return control.Refusef(leaveOut)
		}
		if ir.Prefix(field.Value, field.Length).A != field.Value {
			return control.Refusef("the server refuses a value with bits after its prefix")
		}
	case ir.Ternary:
		if field.Second.IsZero() {
			return control.Refusef(leaveOut)
		}
		if ir.And.Apply(field.Value, field.Second) != field.Value {
			return control.Refusef("the server refuses a value with bits outside its mask")
		}
	case ir.Range:
		// The server goes by the bytes that were sent, so 0 to 255 is all of any width.
		low, high := m.GetRange().GetLow(), m.GetRange().GetHigh()
		if field.Value.IsZero() && bytes.Equal(high, bytes.Repeat([]byte{0xff}, len(low))) {
			return control.Refusef("the server takes this range for all values of %d bytes, and refuses it", len(low))
		}
		if field.Value.Cmp(field.Second) > 0 {
			return control.Refusef("the range from %v to %v is empty", field.Value, field.Second)
		}
	}
	return nil
}

// decodeValue returns a number of some bits, padded to whole bytes.
func decodeValue(bits int, b []byte) (ir.Value, error) {
	v := ir.Bytes(8*len(b), b)
	if v.BitLen() > bits {
		return v, control.Refusef("%v does not fit in %d bits", v, bits)
	}
	return v.Resize(control.WholeBytes(bits)), nil
}

// call decodes an action that the P4Info describes.
func (w writer) call(a *p4v1.Action) (control.Call, error) {
	described := w.schema.Actions[a.GetActionId()]
	call := control.Call{Action: described.GetPreamble().GetName(), Args: make([]ir.Value, len(described.GetParams()))}
	if len(a.GetParams()) != len(call.Args) {
		return call, control.Refusef("%s takes %d arguments, not %d", call.Action, len(call.Args), len(a.GetParams()))
	}
	for _, given := range a.GetParams() {
		i := slices.IndexFunc(described.GetParams(), func(p *configv1.Action_Param) bool { return p.GetId() == given.GetParamId() })
		if i < 0 {
			return call, control.Refusef("%s has no parameter %d", call.Action, given.GetParamId())
		}
		param := described.GetParams()[i]
		var err error
		if call.Args[i], err = decodeValue(int(param.GetBitwidth()), given.GetValue()); err != nil {
			return call, fmt.Errorf("argument %s of %s: %w", param.GetName(), call.Action, err)
		}
	}
	if i := slices.Index(call.Args, ir.Value{}); i >= 0 {
		// The server counts the arguments, and so takes one twice in place of another.
		return call, fmt.Errorf("%s lacks its argument %s", call.Action, described.GetParams()[i].GetName())
	}
	return call, nil
}
