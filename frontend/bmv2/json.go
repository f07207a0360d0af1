package bmv2

import (
	"encoding/hex"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/frontend/internal/jsonindex"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// value is a JSON value, read as BMv2's JsonCpp reads it: a missing member is null, null
// converts to anything, and of two members with one name the last counts.
type value struct {
	index   *jsonindex.Index
	at      int
	missing bool // at is then the object that lacks it
}

func (v value) pos() source.Pos { return v.index.Pos(v.at) }

// fail ends the decoding with an error at v.
func (v value) fail(format string, args ...any) {
	panic(build.Fault{Err: source.Errorf(v.pos(), format, args...)})
}

// unloadable is fail for what makes the switch refuse the file, or crash on it.
func (v value) unloadable(format string, args ...any) {
	v.fail("simple_switch cannot load this JSON: "+format, args...)
}

func (v value) raw() string {
	if v.missing {
		return "null"
	}
	return v.index.Raw(v.at)
}

func (v value) isNull() bool { return v.raw() == "null" }

func (v value) isNumber() bool { return strings.ContainsRune("-0123456789", rune(v.raw()[0])) }

// members calls visit for each member of an object, or element of an array.
func (v value) members(visit func(value)) {
	if v.missing {
		return
	}
	values := v.index.Values
	for i := v.at + 1; i < int(values[v.at].Next); i = int(values[i].Next) {
		visit(value{index: v.index, at: i})
	}
}

// key returns the name of a member.
func (v value) key() string {
	start := int(v.index.Values[v.at].Key)
	quoted := v.index.Text[start-1 : v.index.Values[v.at].Start]
	return jsonindex.Decoded(quoted[:strings.LastIndexByte(quoted, '"')+1])
}

func (v value) get(key string) value {
	found := value{index: v.index, at: v.at, missing: true}
	if v.isNull() {
		return found
	}
	if v.raw()[0] != '{' {
		v.unloadable("this is not an object, so it has no %q", key)
	}
	v.members(func(member value) {
		if member.key() == key {
			found = member
		}
	})
	return found
}

func (v value) has(key string) bool { return !v.get(key).missing }

// only refuses an object with other members than keys, and those that never change what
// the switch does. The switch that p4ifc models would ignore one, but a later one may not.
func (v value) only(keys ...string) value {
	v.get("")
	v.members(func(member value) {
		switch key := member.key(); key {
		case "name", "id", "source_info", "pragmas", "annotations", "pi_omit":
		default:
			if !slices.Contains(keys, key) {
				member.fail("p4ifc does not know what %q means to the switch", jsonindex.Printable(key))
			}
		}
	})
	return v
}

// list returns the elements of an array. p4c writes {} for some that are empty.
func (v value) list() []value {
	var all []value
	v.members(func(element value) { all = append(all, element) })
	if first := v.raw()[0]; first != '[' && !v.isNull() && (first != '{' || len(all) > 0) {
		v.unloadable("this is not a list")
	}
	return all
}

// tuple returns the elements of an array that must have n of them.
func (v value) tuple(n int) []value {
	all := v.list()
	if len(all) != n {
		v.unloadable("this list has %d elements, not %d", len(all), n)
	}
	return all
}

func (v value) text() string {
	switch raw := v.raw(); {
	case v.isNull():
		return ""
	case raw[0] == '{' || raw[0] == '[':
		v.unloadable("a name or a string is needed here")
	}
	return jsonindex.Printable(jsonindex.Decoded(v.raw()))
}

func (v value) flag() bool {
	switch raw := v.raw(); {
	case raw == "true":
		return true
	case raw == "false" || raw == "null":
		return false
	case !v.isNumber():
		v.unloadable("true or false is needed here")
	}
	return v.integer() != 0
}

func (v value) integer() int {
	if v.isNull() {
		return 0
	}
	n, err := strconv.ParseInt(v.raw(), 10, 64)
	if err != nil || n < -1<<31 || n >= 1<<32 {
		v.unloadable("an integer of 32 bits is needed here")
	}
	return int(n)
}

// within returns an integer from 0 to limit.
func (v value) within(limit int) int {
	n := v.integer()
	if n < 0 || n > limit {
		v.fail("%d is not between 0 and the limit of %d", n, limit)
	}
	return n
}

// digits returns the bytes of a string of hexadecimal digits, with or without "0x".
func (v value) digits(text string) []byte {
	text = strings.TrimPrefix(text, "0x")
	if len(text) > build.MaxBits/4 {
		v.fail("this number is wider than the limit of %d bits", build.MaxBits)
	}
	if len(text)%2 == 1 {
		text = "0" + text
	}
	bytes, err := hex.DecodeString(text)
	if err != nil || len(bytes) == 0 {
		v.unloadable("%q is not a hexadecimal number", v.text())
	}
	return bytes
}

// bytes returns a string that stands for size bytes of a key.
func (v value) bytes(size int) *big.Int {
	if strings.HasPrefix(v.text(), "-") {
		v.unloadable("%s is negative, and a key is a string of bytes", v.text())
	}
	bytes := v.digits(v.text())
	if len(bytes) != size {
		v.unloadable("%s has %d bytes, but the key has %d", v.text(), len(bytes), size)
	}
	return new(big.Int).SetBytes(bytes)
}

func (v value) constant() constant {
	text, negative := strings.CutPrefix(v.text(), "-")
	bytes := v.digits(text)
	n := new(big.Int).SetBytes(bytes)
	if negative {
		n.Neg(n)
	}
	return constant{value: n, bits: 8 * len(bytes)}
}

// origin returns the P4 code that an object came from, if the JSON says.
func (v value) origin() ir.Origin {
	info := v.get("source_info")
	if info.isNull() {
		return ir.Origin{}
	}
	// p4c counts columns from 0, and escapes the quotes in a fragment twice.
	return ir.Origin{
		Pos:  source.Pos{File: info.get("filename").text(), Line: info.get("line").integer(), Column: info.get("column").integer() + 1},
		Text: strings.ReplaceAll(strings.TrimSpace(info.get("source_fragment").text()), `\"`, `"`),
	}
}
