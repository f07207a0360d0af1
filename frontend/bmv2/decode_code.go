package bmv2

import (
	"math/big"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
)

// The decoding of expressions, actions and calculations.

// operator is an operator of an expression, by its name in the JSON.
type operator string

// signature returns the kinds of an operator's operands, and of its result.
func (op operator) signature() (operands []kind, result kind, known bool) {
	two := func(k kind) []kind { return []kind{k, k} }
	switch op {
	case "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "two_comp_mod", "sat_cast", "usat_cast":
		return two(isNumber), isNumber, true
	case "<", ">", "<=", ">=":
		return two(isNumber), isBoolean, true
	case "and", "or", "==b", "!=b":
		return two(isBoolean), isBoolean, true
	case "==h", "!=h":
		return two(isHeader), isBoolean, true
	case "==u", "!=u":
		return two(isUnion), isBoolean, true
	case "~":
		return []kind{isNumber}, isNumber, true
	case "not":
		return []kind{isBoolean}, isBoolean, true
	case "d2b":
		return []kind{isNumber}, isBoolean, true
	case "b2d":
		return []kind{isBoolean}, isNumber, true
	case "valid":
		return []kind{isHeader}, isBoolean, true
	case "valid_union":
		return []kind{isUnion}, isBoolean, true
	case "last_stack_index", "size_stack":
		return []kind{isStack}, isNumber, true
	case "dereference_stack", "dereference_header_stack":
		return []kind{isStack, isNumber}, isHeader, true
	case "dereference_union_stack":
		return []kind{isStack, isNumber}, isUnion, true
	}
	return nil, isOther, false
}

// optional is expression for one that may be null.
func (d *decoder) optional(v value) operand {
	if v.isNull() {
		return nil
	}
	return d.expression(v)
}

func (d *decoder) expression(v value) operand {
	d.depth++
	defer func() { d.depth-- }()
	if d.depth > build.MaxDepth/4 {
		v.fail("this expression nests too deeply")
	}
	inner := v.get("value")
	switch typ := v.get("type").text(); typ {
	case "expression":
		return d.operation(inner)
	case "bool":
		return boolean(inner.flag())
	case "local":
		return argument(inner.integer())
	default:
		return d.named(v, typ, "an expression")
	}
}

// named decodes the operands that both expressions and primitives have.
func (d *decoder) named(v value, typ, role string) operand {
	inner := v.get("value")
	switch typ {
	case "hexstr":
		return inner.constant()
	case "field":
		f := d.field(inner)
		d.decoded[f] = true
		return f
	case "header":
		return d.decodedWhole(d.headersNamed.find(inner))
	case "header_union":
		return d.unionsNamed.find(inner)
	case "header_stack":
		return d.decodedStack(d.stacksNamed.find(inner))
	case "header_union_stack":
		return d.decodedStack(d.unionStacks.find(inner))
	case "stack_field":
		s, name := d.stacksNamed.find(inner.tuple(2)[0]), inner.tuple(2)[1]
		if name.text() == "last" && len(s.elements) > 0 && s.elements[0][0].typ.index("last") < 0 {
			return lastElement{}
		}
		return d.lastField(s, 0, name)
	case "register":
		return cell{d.arrays.find(inner.tuple(2)[0]), d.expression(inner.tuple(2)[1])}
	}
	v.unloadable("%q is not the type of %s", typ, role)
	return nil
}

func (d *decoder) decodedWhole(h *header) *header {
	for i := range h.typ.fields {
		d.decoded[field{h, i}] = true
	}
	return h
}

func (d *decoder) decodedStack(s *stack) *stack {
	for _, element := range s.elements {
		for _, h := range element {
			d.decodedWhole(h)
		}
	}
	return s
}

func (d *decoder) lastField(s *stack, member int, name value) lastField {
	if len(s.elements) == 0 {
		name.fail("%s has no elements", s.name)
	}
	return lastField{s, member, fieldIndex(s.elements[0][member].typ, name)}
}

func (d *decoder) operation(v value) operand {
	// p4c wraps an expression once more where a primitive takes it.
	v.only("op", "left", "right", "cond", "type", "value")
	o := &operation{at: v, op: operator(v.get("op").text())}
	switch o.op {
	case "?":
		o.cond, o.left, o.right = d.expression(v.get("cond")), d.expression(v.get("left")), d.expression(v.get("right"))
		o.result = o.left.kind()
		o.require([]kind{isBoolean, o.result}, o.cond, o.right)
	case "==", "!=":
		o.left, o.right, o.result = d.expression(v.get("left")), d.expression(v.get("right")), isBoolean
		if o.left.kind() != o.right.kind() || o.left.kind() > isUnion {
			v.unloadable("it cannot compare the two sides of this %s", o.op)
		}
	case "access_field":
		o.left, o.index, o.result = d.expression(v.get("left")), v.get("right").within(build.MaxSlots), isNumber
		o.require([]kind{isHeader}, o.left)
	case "access_union_header":
		v.fail("BMv2 takes access_union_header for access_field, and reads memory that it should not")
	default:
		d.regularOperation(o)
	}
	return o
}

func (d *decoder) regularOperation(o *operation) {
	kinds, result, known := o.op.signature()
	if !known {
		o.at.fail("unknown operator %q", o.op)
	}
	o.left, o.right, o.result = d.optional(o.at.get("left")), d.expression(o.at.get("right")), result
	if o.left == nil && (o.op == "+" || o.op == "-") {
		o.left = constant{value: new(big.Int), bits: 8}
	}
	if len(kinds) == 1 && o.left == nil {
		o.require(kinds, o.right)
	} else {
		o.require(kinds, o.left, o.right)
	}
}

// require refuses operands of other kinds, for which BMv2 would pop an empty stack.
func (o *operation) require(kinds []kind, operands ...operand) {
	for i, x := range operands {
		if len(operands) != len(kinds) || x == nil || x.kind() != kinds[i] {
			o.at.fail("the operands of this %q have the wrong types, so what BMv2 does with them is undefined", o.op)
		}
	}
}

func (d *decoder) decodeActions() {
	for _, v := range objects(d.root.get("actions"), "runtime_data", "primitives") {
		a := &action{name: v.get("name").text(), origin: v.origin()}
		for _, p := range v.get("runtime_data").list() {
			a.params = append(a.params, parameter{p.only("bitwidth").get("name").text(), p.get("bitwidth").within(build.MaxBits)})
		}
		for _, p := range v.get("primitives").list() {
			a.primitives = append(a.primitives, d.primitive(p, len(a.params)))
		}
		d.actions = append(d.actions, a)
		d.actionsByID[v.get("id").integer()] = a
	}
}

// primitive decodes a step of an action that has some parameters.
func (d *decoder) primitive(v value, params int) primitive {
	v.only("op", "parameters")
	p := primitive{at: v, origin: d.origin(v), op: v.get("op").text()}
	for _, arg := range v.get("parameters").list() {
		p.args = append(p.args, d.parameter(arg, params))
	}
	switch arity, builtin := arityOf(p.op); {
	case builtin && arity != len(p.args):
		v.unloadable("%s takes %d parameters, not %d", p.op, arity, len(p.args))
	case !builtin && !p.callsExtern():
		v.unloadable("it has no primitive %q", p.op)
	}
	return p
}

// callsExtern reports whether p is how p4c --emit-externs calls one of the program's own
// externs, which the switch gets from a module.
func (p primitive) callsExtern() bool {
	if instance := p.instance(); instance != nil {
		return strings.HasPrefix(p.op, "_"+instance.typ+"_")
	}
	rest, named := strings.CutPrefix(strings.TrimPrefix(p.origin.Text, "."), p.op)
	rest = strings.TrimSpace(rest)
	return named && p.op != "" && (strings.HasPrefix(rest, "(") || strings.HasPrefix(rest, "<"))
}

// instance returns the extern instance whose method p calls, or nil.
func (p primitive) instance() *externInstance {
	if len(p.args) == 0 {
		return nil
	}
	instance, _ := p.args[0].(*externInstance)
	return instance
}

func (d *decoder) parameter(v value, params int) operand {
	inner := v.get("value")
	switch typ := v.get("type").text(); typ {
	case "runtime_data":
		if inner.integer() < 0 || inner.integer() >= params {
			v.unloadable("the action has no parameter %d", inner.integer())
		}
		return argument(inner.integer())
	case "expression":
		e := d.expression(inner)
		if e.kind() == isBoolean {
			v.unloadable("a primitive cannot take a boolean")
		}
		return e
	case "parameters_vector", "field_list":
		var all vector
		for _, element := range inner.list() {
			all = append(all, d.parameter(element, params))
		}
		return all
	case "string":
		return text(inner.text())
	case "calculation":
		return d.calculations.find(inner)
	case "meter_array":
		return d.meters.find(inner)
	case "counter_array":
		return d.counters.find(inner)
	case "register_array":
		return d.arrays.find(inner)
	case "extern":
		return d.instances.find(inner)
	default:
		return d.named(v, typ, "a parameter")
	}
}

func (d *decoder) decodeCalculations() {
	for _, v := range objects(d.root.get("calculations"), "algo", "input") {
		c := &calculation{at: v, name: v.get("name").text(), algorithm: algorithm(v.get("algo"))}
		for _, input := range v.get("input").list() {
			switch typ := input.get("type").text(); typ {
			case "field":
				c.inputs = append(c.inputs, d.aliased(input.get("value")))
			case "header":
				c.inputs = append(c.inputs, d.headersNamed.find(input.get("value")))
			case "hexstr":
				c.inputs = append(c.inputs, sizedConstant(input))
			case "payload":
				c.payload = true
			default:
				input.unloadable("a hash cannot take an input of type %q", typ)
			}
		}
		d.calculations.add(v.get("name"), c)
	}
}

func sizedConstant(v value) constant {
	bits := v.get("bitwidth").within(build.MaxBits)
	if bits == 0 {
		return constant{value: new(big.Int)}
	}
	n := v.get("value").bytes((bits + 7) / 8)
	if n.BitLen() > bits {
		v.fail("this constant does not fit in its %d bits", bits)
	}
	return constant{n, bits}
}

// algorithm returns the name of a hash function that simple_switch has.
func algorithm(v value) string {
	name := v.text()
	if _, modelled := simpleswitch.Algorithm(name); modelled || strings.HasPrefix(name, "crc_") || strings.HasPrefix(name, "poly_") {
		return name
	}
	switch name {
	case "xxh64", "crcCCITT", "toeplitz", "round_robin", "round_robin_consistent", "xor32", "crc8_custom", "crc64_custom",
		"hash_ex", "bmv2_hash", "x_25", "xmodem", "modbus", "kermit", "posix", "jamcrc", "xfer":
	default:
		v.unloadable("it has no hash function %q", name)
	}
	return name
}

// remembers reports whether a hash function depends on its earlier calls.
func remembers(algorithm string) bool { return strings.HasPrefix(algorithm, "round_robin") }

func (d *decoder) decodeChecksums() {
	for _, v := range objects(d.root.get("checksums"), "target", "type", "calculation", "verify", "update", "if_cond") {
		c := &checksum{
			at: v, target: d.field(v.get("target")), cond: d.optional(v.get("if_cond")),
			verify: !v.has("verify") || v.get("verify").flag(),
			update: !v.has("update") || v.get("update").flag(),
		}
		d.origin(v)
		switch typ := v.get("type").text(); typ {
		case "generic":
			c.sum = d.calculations.find(v.get("calculation"))
		case "ipv4":
		default:
			v.unloadable("it has no checksum of type %q", typ)
		}
		d.checksums = append(d.checksums, c)
	}
}

func (d *decoder) decodeDeparsers() {
	deparsers := newRegistry[deparser]("deparser")
	for _, v := range objects(d.root.get("deparsers"), "order", "primitives") {
		decoded := deparser{at: v}
		for _, p := range v.get("primitives").list() {
			decoded.primitives = append(decoded.primitives, d.primitive(p, 0))
		}
		for _, name := range v.get("order").list() {
			decoded.order = append(decoded.order, d.onWire(name, d.headersNamed.find(name)))
		}
		deparsers.add(v.get("name"), decoded)
	}
	d.deparser = required(d.root, deparsers, "deparser")
}

// required returns an object that simple_switch looks up for each packet.
func required[T any](root value, r registry[T], name string) T {
	object, ok := r.named[name]
	if !ok {
		root.fail("simple_switch cannot run this JSON: it has no %s called %q", r.sort, name)
	}
	return object
}
