package topology

import (
	"encoding/json"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/ir/source"
)

// Is reports whether the contents of a file, which may be cut short, are meant to describe a network.
func Is(data []byte) bool {
	text, err := source.DecodeText("", data)
	if err != nil {
		return false
	}
	found := false
	gjson.Parse(text).ForEach(func(key, _ gjson.Result) bool {
		found = slices.Contains([]string{"hosts", "switches", "links", "topology", "p4_src", "nodes", "edges", "multigraph"}, key.Str)
		return !found
	})
	return found
}

// IsFaulty reports whether a file has the usual name of a network's, and no JSON key that could say what it
// is. It may be empty, or start with a comment. Reading it as a network gives the more helpful error.
func IsFaulty(path string, data []byte) bool {
	text, err := source.DecodeText("", data)
	if name := filepath.Base(path); err != nil || name != "topology.json" && name != "p4app.json" {
		return false
	}
	inside, isObject := strings.CutPrefix(strings.TrimSpace(text), "{")
	return !isObject || !strings.HasPrefix(strings.TrimSpace(inside), `"`)
}

// Read reads a file in any of the formats.
func Read(path string) (*Topology, error) {
	data, err := source.ReadFile(path, maxFile)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Read for the contents of a file.
func Parse(name string, data []byte) (t *Topology, err error) {
	text, err := source.DecodeText(name, data)
	if err != nil {
		return nil, err
	}
	if err := checkJSON(name, text); err != nil {
		return nil, err
	}
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case refusal:
			t, err = nil, failure.error
		default:
			panic(failure)
		}
	}()
	r := &reader{Topology: &Topology{File: name}, text: text}
	top := r.object(parseTop(text), "the file")
	switch {
	case top.has("topology") || top.has("p4_src"):
		r.readP4App(top)
	case top.has("nodes"):
		r.readNodeLink(top)
	default:
		r.readTutorials(top)
	}
	return r.Topology, nil
}

// parseTop returns the value that is all of a text, with offsets into that text.
func parseTop(text string) gjson.Result {
	top := gjson.Parse(text)
	top.Index = len(text) - len(strings.TrimLeft(text, " \t\r\n"))
	return top
}

func checkJSON(name, text string) error {
	if gjson.Valid(text) {
		return nil
	}
	// gjson does not say where the fault is.
	err := json.Unmarshal([]byte(text), new(json.RawMessage))
	offset := 0
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = max(0, int(syntax.Offset)-1)
	}
	return source.Errorf(source.At(name, text, offset), "bad JSON: %v", err)
}

// reader fills a Topology from the text of its file.
type reader struct {
	*Topology
	text string
}

// refusal carries the first error up to Parse.
type refusal struct{ error }

func (r *reader) pos(v gjson.Result) source.Pos { return source.At(r.File, r.text, v.Index) }

func (r *reader) fail(at gjson.Result, format string, args ...any) {
	panic(refusal{source.Errorf(r.pos(at), format, args...)})
}

// object is a JSON object as Python reads it: of two equal keys, the last counts.
type object struct {
	gjson.Result
	fields map[string]gjson.Result
}

func (o object) has(key string) bool { return o.fields[key].Type != gjson.Null }

// object reads an object. An absent value or a null is an empty one.
func (r *reader) object(v gjson.Result, what string) object {
	o := object{v, map[string]gjson.Result{}}
	if v.Type == gjson.Null {
		return o
	}
	if !v.IsObject() {
		r.fail(v, "%s must be a JSON object", what)
	}
	v.ForEach(func(key, value gjson.Result) bool {
		o.fields[key.Str] = value
		return true
	})
	return o
}

func (r *reader) list(v gjson.Result, what string) []gjson.Result {
	if !v.IsArray() {
		r.fail(v, "%s must be a list", what)
	}
	var items []gjson.Result
	v.ForEach(func(_, item gjson.Result) bool {
		items = append(items, item)
		return true
	})
	return items
}

func (r *reader) required(o object, key string) gjson.Result {
	if !o.has(key) {
		r.fail(o.Result, "%q is missing", key)
	}
	return o.fields[key]
}

func (r *reader) name(v gjson.Result, what string) string {
	if v.Type != gjson.String || v.Str == "" {
		r.fail(v, "%s must be a name in double quotes", what)
	}
	return v.Str
}

// path returns the file that one of the objects names under a key. The first that has the key counts.
func (r *reader) path(key string, objects ...object) Path {
	for _, o := range objects {
		if v := o.fields[key]; o.has(key) && v.Raw != `""` {
			return Path{r.name(v, strconv.Quote(key)), r.pos(v)}
		}
	}
	return Path{}
}

// number reads a whole number below a limit, which may be in quotes.
func (r *reader) number(v gjson.Result, what string, limit int) int {
	text := v.Raw
	if v.Type == gjson.String {
		text = strings.TrimSpace(v.Str)
	}
	return r.parseNumber(v, text, what, limit)
}

func (r *reader) parseNumber(at gjson.Result, text, what string, limit int) int {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n >= limit {
		r.fail(at, "%s must be a number from 0 to %d, not %q", what, limit-1, text)
	}
	return n
}

// declare adds the switches and hosts, which are given by name with where each is declared.
func (r *reader) declare(at gjson.Result, switches, hosts map[string]gjson.Result) {
	switch {
	case len(switches) == 0:
		r.fail(at, "the network has no switch")
	case len(switches) > MaxSwitches:
		r.fail(at, "the network has %d switches, and the limit is %d", len(switches), MaxSwitches)
	}
	for i, name := range slices.SortedFunc(maps.Keys(switches), naturalOrder) {
		if _, clash := hosts[name]; clash {
			r.fail(switches[name], "%s is both a host and a switch", name)
		}
		r.Switches = append(r.Switches, &Switch{Name: name, Index: i, Pos: r.pos(switches[name]), Peers: map[int]Peer{}, CPUPort: NoPort})
	}
	for _, name := range slices.SortedFunc(maps.Keys(hosts), naturalOrder) {
		r.Hosts = append(r.Hosts, &Host{Name: name})
	}
}
