package bmv2

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// decoder has the objects that BMv2's loader would know at this point.
type decoder struct {
	*program
	headerTypes  registry[*headerType]
	headersNamed registry[*header]
	unionsNamed  registry[*union]
	stacksNamed  registry[*stack]
	unionStacks  registry[*stack]
	aliases      map[string]field
	instances    registry[*externInstance]
	valueSets    registry[*valueSet]
	calculations registry[*calculation]
	counters     registry[*counter]
	meters       registry[*meter]
	arrays       registry[*register]
	actionsByID  map[int]*action
	profiles     registry[*profile]
	nodes        registry[node]
	depth        int
}

// registry has the objects of one sort by their names.
type registry[T any] struct {
	sort  string
	named map[string]T
}

func newRegistry[T any](sort string) registry[T] { return registry[T]{sort, map[string]T{}} }

func (r registry[T]) add(name value, object T) T {
	if _, taken := r.named[name.text()]; taken {
		name.unloadable("there are two of the %s %q", r.sort, name.text())
	}
	r.named[name.text()] = object
	return object
}

func (r registry[T]) find(name value) T {
	object, ok := r.named[name.text()]
	if !ok {
		name.unloadable("there is no %s %q here", r.sort, name.text())
	}
	return object
}

func newDecoder(root value) *decoder {
	return &decoder{
		program: &program{
			root: root, standard: map[string]field{}, errors: map[string]int{},
			fieldLists: map[int][]field{}, listIndices: map[int]int{}, learnLists: map[int][]field{}, decoded: map[field]bool{},
			validityMentions: map[*header]int{},
		},
		headerTypes:  newRegistry[*headerType]("header type"),
		headersNamed: newRegistry[*header]("header"),
		unionsNamed:  newRegistry[*union]("header union"),
		stacksNamed:  newRegistry[*stack]("header stack"),
		unionStacks:  newRegistry[*stack]("stack of unions"),
		aliases:      map[string]field{},
		instances:    newRegistry[*externInstance]("extern instance"),
		valueSets:    newRegistry[*valueSet]("value set"),
		calculations: newRegistry[*calculation]("calculation"),
		counters:     newRegistry[*counter]("counter"),
		meters:       newRegistry[*meter]("meter"),
		arrays:       newRegistry[*register]("register"),
		actionsByID:  map[int]*action{},
		profiles:     newRegistry[*profile]("action profile"),
		nodes:        newRegistry[node]("table or condition"),
	}
}

// decode keeps the order of BMv2's loader, in which a parser cannot name a register yet.
func (d *decoder) decode() *program {
	d.checkFormat()
	d.name = cmp.Or(d.root.get("program").text(), d.root.index.Name)
	d.noteFile(d.root.get("program").text())
	d.checkEnums()
	d.decodeHeaders()
	d.decodeUnionsAndStacks()
	d.decodeStandardFields()
	for _, v := range objects(d.root.get("extern_instances"), "type", "attribute_values") {
		d.instances.add(v.get("name"), &externInstance{name: v.get("name").text(), typ: v.get("type").text()})
	}
	d.decodeErrors()
	d.decodeParsers()
	d.decodeDeparsers()
	d.decodeCalculations()
	d.decodeArrays()
	d.decodeActions()
	d.decodePipelines()
	d.decodeChecksums()
	d.decodeFieldLists()
	return d.program
}

// The newest format that BMv2 1.15.5 loads.
const majorVersion, minorVersion = 2, 24

func (d *decoder) checkFormat() {
	d.root.only("program", "__meta__", "enums", "errors", "header_types", "headers", "header_stacks", "header_union_types",
		"header_unions", "header_union_stacks", "field_aliases", "extern_instances", "parse_vsets", "parsers", "deparsers",
		"calculations", "counter_arrays", "meter_arrays", "register_arrays", "actions", "pipelines", "checksums",
		"learn_lists", "field_lists", "force_arith", "config_options")
	if version := d.root.get("__meta__").get("version"); !version.missing {
		numbers := version.tuple(2)
		if numbers[0].integer() != majorVersion || numbers[1].integer() > minorVersion {
			version.fail("this JSON has version %d.%d, and p4ifc reads %d.0 to %[3]d.%d, as BMv2 1.15.5 does",
				numbers[0].integer(), numbers[1].integer(), majorVersion, minorVersion)
		}
	}
	for _, parser := range d.root.get("parsers").list() {
		architectures := map[string]string{"ingress_parser": "PSA", "main_parser": "PNA"}
		if name := architectures[parser.get("name").text()]; name != "" {
			parser.fail("this is a program for %s; p4ifc checks only programs for v1model, which simple_switch runs", name)
		}
	}
}

// checkEnums refuses what BMv2 refuses of enums, which have no other effect.
func (d *decoder) checkEnums() {
	enums := newRegistry[bool]("enum")
	for _, v := range d.root.get("enums").list() {
		enums.add(v.get("name"), true)
		names, numbers := newRegistry[bool]("member"), map[int]bool{}
		for _, member := range v.get("entries").list() {
			names.add(member.tuple(2)[0], true)
			number := member.tuple(2)[1].integer()
			if numbers[number] {
				member.unloadable("two members of this enum have the number %d", number)
			}
			numbers[number] = true
		}
	}
}

// objects returns a list of objects that have distinct ids, and only some keys.
func objects(list value, keys ...string) []value {
	all, ids := list.list(), map[int]bool{}
	for _, v := range all {
		id := v.only(keys...).get("id").integer()
		if ids[id] {
			v.unloadable("two objects of this list have the id %d", id)
		}
		ids[id] = true
	}
	return all
}

// numbered is objects for those whose ids must count from 0. It returns them in that order.
func numbered(list value, keys ...string) []value {
	all := objects(list, keys...)
	ordered := make([]value, len(all))
	for _, v := range all {
		id := v.get("id").integer()
		if id < 0 || id >= len(all) {
			v.unloadable("the ids of this list do not count from 0")
		}
		ordered[id] = v
	}
	return ordered
}

func byID[T any](id value, all []T) T {
	if id.integer() < 0 || id.integer() >= len(all) {
		id.unloadable("nothing has the id %d", id.integer())
	}
	return all[id.integer()]
}

// origin returns the P4 code that v came from, and notes its text.
func (d *decoder) origin(v value) ir.Origin {
	origin := v.origin()
	d.quoted = append(d.quoted, origin.Text)
	d.noteFile(origin.Pos.File)
	return origin
}

// noteFile adds a P4 file that the JSON mentions. The p4c driver names the preprocessed file, which ends in ".p4i".
func (d *decoder) noteFile(name string) {
	if name != "" && !slices.Contains(d.files, name) {
		d.files = append(d.files, name)
	}
	if stem, ok := strings.CutSuffix(name, ".p4i"); ok {
		d.noteFile(stem + ".p4")
	}
}

func (d *decoder) decodeHeaders() {
	for _, v := range objects(d.root.get("header_types"), "fields", "length_exp", "max_length") {
		d.headerTypes.add(v.get("name"), d.headerType(v))
	}
	for _, v := range numbered(d.root.get("headers"), "header_type", "metadata") {
		h := &header{at: v, name: v.get("name").text(), typ: d.headerTypes.find(v.get("header_type")), metadata: v.get("metadata").flag()}
		if bits := h.typ.fixedBits(); bits%8 != 0 {
			v.unloadable("%s has %d bits, which are not whole bytes", h.name, bits)
		}
		if slices.ContainsFunc(h.typ.fields, func(f simpleswitch.FieldType) bool { return f.Signed && f.Bits < 2 }) {
			v.unloadable("%s has a signed field of less than 2 bits", h.name)
		}
		d.headers = append(d.headers, d.headersNamed.add(v.get("name"), h))
	}
}

func (d *decoder) headerType(v value) *headerType {
	t, varbit := &headerType{name: v.get("name").text()}, -1
	for i, f := range v.get("fields").list() {
		parts := f.list()
		if len(parts) < 2 {
			f.unloadable("a field needs a name and a width")
		}
		typ := simpleswitch.FieldType{Signed: len(parts) > 2 && parts[2].flag(), Saturating: len(parts) > 3 && parts[3].flag()}
		switch {
		case parts[1].text() != "*":
			typ.Bits = parts[1].within(build.MaxBits)
		case varbit >= 0 || typ.Signed:
			f.unloadable("a header can have one varbit, which is unsigned")
		default:
			typ.Varbit, varbit = true, i
		}
		t.names, t.fields = append(t.names, parts[0].text()), append(t.fields, typ)
	}
	if varbit < 0 {
		return t
	}
	t.fields[varbit].Bits = 8*v.get("max_length").within(build.MaxBits/8) - t.fixedBits()
	// For a struct with more than 4 bits of padding, p4c rounds max_length down. Only a copy can
	// fill that varbit, and the switch does not hold a copy to the length.
	if last := len(t.fields) - 1; strings.HasPrefix(t.names[last], "_padding") && t.fields[last].Bits > 4 {
		t.fields[varbit].Bits += 8
	}
	if t.fields[varbit].Bits <= 0 {
		v.fail("p4ifc needs a max_length that leaves room for the varbit")
	}
	t.length = d.optional(v.get("length_exp"))
	return t
}

func (t *headerType) fixedBits() int {
	bits := 0
	for _, f := range t.fields {
		if !f.Varbit {
			bits += f.Bits
		}
	}
	return bits
}

func (d *decoder) decodeUnionsAndStacks() {
	memberNames := newRegistry[[]string]("union type")
	for _, v := range d.root.get("header_union_types").list() {
		names := []string{}
		for _, member := range v.only("headers").get("headers").list() {
			d.headerTypes.find(member.tuple(2)[1])
			names = append(names, member.tuple(2)[0].text())
		}
		memberNames.named[v.get("name").text()] = names
	}
	for _, v := range numbered(d.root.get("header_unions"), "union_type", "header_ids") {
		u := &union{names: memberNames.find(v.get("union_type"))}
		for _, id := range v.get("header_ids").tuple(len(u.names)) {
			u.members = append(u.members, d.onWire(id, byID(id, d.headers)))
		}
		d.unions = append(d.unions, d.unionsNamed.add(v.get("name"), u))
	}
	for _, v := range numbered(d.root.get("header_stacks"), "header_type", "size", "header_ids") {
		s, typ := &stack{name: v.get("name").text()}, d.headerTypes.find(v.get("header_type"))
		for _, id := range v.get("header_ids").list() {
			if byID(id, d.headers).typ != typ {
				id.fail("this element does not have the type of its stack")
			}
			s.elements = append(s.elements, []*header{d.onWire(id, byID(id, d.headers))})
		}
		d.stacks = append(d.stacks, d.stacksNamed.add(v.get("name"), s))
	}
	for _, v := range numbered(d.root.get("header_union_stacks"), "union_type", "size", "header_union_ids") {
		s := &stack{name: v.get("name").text(), names: memberNames.find(v.get("union_type"))}
		for _, id := range v.get("header_union_ids").list() {
			if !slices.Equal(byID(id, d.unions).names, s.names) {
				id.fail("this element does not have the type of its stack")
			}
			s.elements = append(s.elements, byID(id, d.unions).members)
		}
		d.stacks = append(d.stacks, d.unionStacks.add(v.get("name"), s))
	}
}

func (d *decoder) onWire(at value, h *header) *header {
	if h.metadata {
		at.fail("p4ifc cannot follow the metadata %s where a header is needed", h.name)
	}
	return h
}

// validField is the name of the field that holds a header's validity.
const validField = "$valid$"

func (t *headerType) index(name string) int {
	if name == validField {
		return len(t.fields)
	}
	return slices.Index(t.names, name)
}

func fieldIndex(t *headerType, name value) int {
	i := t.index(name.text())
	if i < 0 {
		name.unloadable("there is no field %q here", name.text())
	}
	return i
}

// field resolves a pair of names.
func (d *decoder) field(v value) field {
	names := v.tuple(2)
	h := d.headersNamed.find(names[0])
	f := field{h, fieldIndex(h.typ, names[1])}
	if f.isValidity() {
		d.validityMentions[h]++
	}
	return f
}

// aliased is field for the places where BMv2 heeds aliases: parsers and calculations.
func (d *decoder) aliased(v value) field {
	names := v.tuple(2)
	if f, ok := d.aliases[names[0].text()+"."+names[1].text()]; ok {
		return f
	}
	return d.field(v)
}

func (d *decoder) decodeStandardFields() {
	for _, v := range d.root.get("field_aliases").list() {
		d.aliases[v.tuple(2)[0].text()] = d.field(v.tuple(2)[1])
	}
	for _, known := range simpleswitch.StandardFields() {
		f, found := d.aliases[known.Header+"."+known.Name]
		if h := d.headersNamed.named[known.Header]; !found && h != nil {
			f = field{h, h.typ.index(known.Name)}
			found = f.index >= 0
		}
		if found {
			d.standard[known.Name] = f
		} else if known.Required {
			d.root.unloadable("it has no %s.%s", known.Header, known.Name)
		}
	}
	for _, v := range d.root.get("force_arith").list() {
		d.decoded[d.aliased(v)] = true
	}
}

// decodeErrors numbers those of core.p4's errors that the JSON lacks after all its own.
func (d *decoder) decodeErrors() {
	next, taken := 0, map[int]bool{}
	for _, v := range d.root.get("errors").list() {
		name, code := v.tuple(2)[0].text(), v.tuple(2)[1].within(1<<30)
		if _, named := d.errors[name]; named || taken[code] {
			v.unloadable("two errors have this name or number")
		}
		d.errors[name], taken[code], next = code, true, max(next, code+1)
	}
	for _, name := range strings.Fields("NoError PacketTooShort NoMatch StackOutOfBounds HeaderTooShort ParserTimeout ParserInvalidArgument") {
		if _, named := d.errors[name]; !named {
			d.errors[name] = next
			next++
		}
	}
}

func (d *decoder) decodeArrays() {
	const maxCells = 1<<32 - 1
	for _, v := range objects(d.root.get("counter_arrays"), "size", "is_direct", "binding") {
		if !v.get("is_direct").flag() {
			d.counters.add(v.get("name"), &counter{v.get("name").text()})
		}
	}
	for _, v := range objects(d.root.get("meter_arrays"), "size", "is_direct", "binding", "type", "rate_count", "result_target") {
		unit := v.get("type").text()
		if unit != "packets" && unit != "bytes" {
			v.unloadable("a meter counts packets or bytes")
		}
		if v.get("rate_count").integer() != 2 {
			v.fail("p4ifc knows only meters with two rates")
		}
		m := &meter{at: v, name: v.get("name").text(), size: v.get("size").within(maxCells), bytes: unit == "bytes"}
		if v.get("is_direct").flag() {
			colour := d.field(v.get("result_target"))
			m.colour = &colour
		}
		d.meters.add(v.get("name"), m)
	}
	for _, v := range objects(d.root.get("register_arrays"), "size", "bitwidth") {
		r := &register{at: v, name: v.get("name").text(), size: v.get("size").within(maxCells), bits: v.get("bitwidth").within(build.MaxBits)}
		if r.bits == 0 {
			v.fail("p4ifc cannot follow a register of no bits")
		}
		d.registers = append(d.registers, d.arrays.add(v.get("name"), r))
	}
}

func (d *decoder) decodeFieldLists() {
	for _, v := range objects(d.root.get("learn_lists"), "elements") {
		fields := []field{}
		for _, element := range v.get("elements").list() {
			if element.get("type").text() != "field" {
				element.unloadable("a digest can hold only fields")
			}
			fields = append(fields, d.field(element.get("value")))
		}
		d.learnLists[v.get("id").integer()] = fields
	}
	for _, v := range objects(d.root.get("field_lists"), "elements") {
		fields := []field{}
		for _, element := range v.get("elements").list() {
			switch element.get("type").text() {
			case "field":
				fields = append(fields, d.field(element.get("value")))
			case "hexstr": // a copy does nothing with it
			default:
				element.unloadable("a field list can hold only fields and constants")
			}
		}
		d.fieldLists[v.get("id").integer()] = fields
		if index, err := strconv.Atoi(strings.TrimPrefix(v.get("name").text(), "field_list")); err == nil {
			d.listIndices[v.get("id").integer()] = index
		}
	}
}
