package control

import (
	"encoding/binary"

	"github.com/p4ifc/p4ifc/ir"
)

// Key is the key of an entry as a client sends it.
type Key struct {
	Fields []Field // one for each of MatchKeys
	// Priority is BMv2's, of which the smallest wins. Only a table that needs one reads it.
	Priority int
	// Written is the priority as the entry's source has it, for messages.
	Written int
}

// Field is one field of a Key. Its values are whole bytes wide.
type Field struct {
	Value  ir.Value // or the low end of a range
	Second ir.Value // the mask of a ternary or optional key, or the high end of a range
	Length int      // of a prefix
}

// MatchKeys returns the keys of t that an entry has a field for: all but the selectors.
func MatchKeys(t *ir.Table) []ir.Key {
	keys := make([]ir.Key, 0, len(t.Keys))
	for _, key := range t.Keys {
		if key.Kind != ir.Selector {
			keys = append(keys, key)
		}
	}
	return keys
}

// WholeBytes rounds a width up to whole bytes.
func WholeBytes(bits int) int { return (bits + 7) / 8 * 8 }

// storedKey is a Key as BMv2 stores it.
type storedKey struct {
	matches  []ir.Match
	rank     int
	identity string // what tells the entries of a table apart
}

// store returns what BMv2 makes of a key. It clears the bits of each value that the
// lookup would not have: those in the padding, and outside the key's own mask.
func (s *Switch) store(t *ir.Table, k Key) (storedKey, error) {
	stored := storedKey{matches: make([]ir.Match, len(t.Keys))}
	identity, fields := make([]byte, 0, 48), k.Fields
	for i, key := range t.Keys {
		if key.Kind == ir.Selector {
			stored.matches[i] = ir.Any(key.Slot.Bits)
			continue
		}
		if len(fields) == 0 {
			return stored, Refusef("table %s needs a value for its key %s", t.Name, key.Name)
		}
		field := fields[0]
		fields = fields[1:]
		if err := checkField(key, field); err != nil {
			return stored, err
		}
		stored.matches[i] = s.match(key, field)
		identity = append(identity, stored.matches[i].A.Bytes()...)
		identity = append(identity, field.Second.Bytes()...)
		if key.Kind == ir.LPM {
			identity = binary.AppendUvarint(identity, uint64(field.Length))
			stored.rank = field.Length
		}
	}
	if t.NeedsPriority() {
		identity = binary.AppendVarint(identity, int64(k.Priority))
		stored.rank = -k.Priority
	}
	stored.identity = string(identity)
	return stored, nil
}

func checkField(key ir.Key, f Field) error {
	switch bits := key.Slot.Bits; {
	case f.Value.Width() != WholeBytes(bits):
		return Refusef("key %s has %d bits in the switch, which refuses a value of %d bytes", key.Name, bits, f.Value.Width()/8)
	case key.Kind == ir.LPM && (f.Length < 0 || f.Length > bits):
		return Refusef("key %s: /%d is no prefix of %d bits", key.Name, f.Length, bits)
	case key.Kind == ir.Range && f.Value.Cmp(f.Second) > 0:
		return Refusef("key %s: the range from %v to %v is empty", key.Name, f.Value, f.Second)
	}
	return nil
}

func (s *Switch) match(key ir.Key, f Field) ir.Match {
	bits := key.Slot.Bits
	value := key.Stored(ir.Exactly(f.Value.Resize(bits))).A
	if key.Kind == ir.Exact && value.Resize(f.Value.Width()) != f.Value {
		s.Warnf("the switch stores %v as %v, since key %s has no other bits", f.Value, value, key.Name)
	}
	switch key.Kind {
	case ir.LPM:
		return key.Prefix(value, f.Length)
	case ir.Ternary, ir.Optional:
		return ir.Masked(value, f.Second.Resize(bits))
	case ir.Range:
		if f.Second.BitLen() > bits {
			return ir.Between(value, ir.Ones(bits))
		}
		return ir.Between(value, f.Second.Resize(bits))
	}
	return ir.Exactly(value)
}
