package p4c

import (
	"strconv"
	"strings"
	"sync"
	"unsafe"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/frontend/internal/jsonindex"
	"github.com/p4ifc/p4ifc/internal/text/flat"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Dump is the structure of a JSON IR file.
type Dump struct {
	json jsonindex.Index // an object's Tag is its Node_ID
	byID map[int32]int32 // from Node_ID to the value that spells the node out

	learning sync.Mutex
	spelt    flat.Spellings // nil until it is needed
}

// Parse indexes a dump, plain or gzipped. The caller may not change data afterwards.
func Parse(name string, data []byte) (d *Dump, err error) {
	if data, err = plain(name, data); err != nil {
		return nil, err
	}
	defer Catch(&err)
	text := unsafe.String(unsafe.SliceData(data), len(data))
	if rest := strings.TrimLeft(text, " \t\r\n"); !strings.HasPrefix(rest, "{") {
		return nil, source.Errorf(source.At(name, text, len(text)-len(rest)), "this is not p4c's JSON IR; make it with: %s", dumpCommand)
	}
	scanned := &Dump{json: jsonindex.Index{Name: name, Text: text, Values: make([]jsonindex.Value, 0, len(data)/80)}}
	scanned.scan()
	return scanned, scanned.recognize()
}

func (d *Dump) scan() {
	x := &d.json
	var spelt []int32
	x.Scan(func(object int, key string, member int) {
		switch key {
		case "Node_ID":
			id, err := strconv.ParseInt(x.Raw(member), 10, 32)
			if err != nil || id < 0 {
				panic(build.Fault{Err: source.Errorf(x.Pos(member), "a Node_ID is not a number")})
			}
			x.Values[object].Tag, x.Values = int32(id), x.Values[:member]
		case "Node_Type":
			spelt = append(spelt, int32(object))
		case "Source_Info":
			// It is flat, so gjson reads it whole and its members need no index.
			x.Values[member].Next, x.Values = int32(member+1), x.Values[:member+1]
		}
	})
	d.byID = make(map[int32]int32, len(spelt))
	for _, i := range spelt {
		if int(i) < len(x.Values) {
			d.byID[x.Values[i].Tag] = i
		}
	}
}

const dumpCommand = "p4c-bm2-ss --toJSON main.ir.json main.p4"

const tooOld = "this dump is from a p4c that is too old; make it again with p4c 1.2.4.2 or later, or check the JSON that it compiles for BMv2"

func (d *Dump) recognize() error {
	root, at := d.Root(), source.Pos{File: d.json.Name, Line: 1, Column: 1}
	switch {
	case root.Kind() == "P4Program" && root.Has("declarations"):
		return source.Errorf(at, "%s", tooOld)
	case root.Kind() == "P4Program":
		return nil
	case root.Has("pipelines") || root.Has("header_types"):
		program := "main.p4"
		if root.Has("program") {
			program = root.Text("program")
		}
		return source.Errorf(at, "this is the JSON that BMv2 runs, not p4c's IR; make that with: p4c-bm2-ss --toJSON main.ir.json %s", program)
	}
	return source.Errorf(at, "this JSON is not p4c's IR, which starts with a P4Program; make it with: %s", dumpCommand)
}
