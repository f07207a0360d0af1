package conformance

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/commands"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/files"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

const (
	folder       = "p4runtime/internal/conformance/testdata"
	p4infoPath   = "testdata/main.p4info.txtpb"
	compiledPath = "testdata/main.bmv2.json.gz"
)

// form is the program, as one front end reads it.
type form struct {
	name   string
	prog   *ir.Program
	schema *p4info.Schema
}

func loadForms(t *testing.T) []form {
	compiled := fixture.Must(bmv2.Parse(compiledPath, fixture.Must(p4c.ReadDump(compiledPath))(t)))(t)
	var forms []form
	for _, f := range []form{{name: "as written", prog: fixture.Program(t, folder)}, {name: "as compiled", prog: compiled}} {
		f.schema = fixture.Must(files.LoadP4Info(f.prog, p4infoPath))(t)
		forms = append(forms, f)
	}
	return forms
}

// apply takes a step in the model.
func (f form) apply(model *server.Server, s step) error {
	switch {
	case s.Command != "":
		return commands.NewShell(model.Switch).Run(source.Pos{}, s.Command)
	case s.Update != "":
		u := &p4v1.Update{}
		if err := prototext.Unmarshal([]byte(s.Update), u); err != nil {
			return err
		}
		return model.Update(f.schema, source.Pos{}, u)
	}
	model.Push()
	return nil
}

// predict returns the outcome that an error of the model stands for. For an error by
// which the model declines to follow the switch, there is none.
func predict(err error) (_ outcome, ok bool) {
	switch {
	case err == nil:
		return accepted, true
	case control.IsRefusal(err):
		return refused, true
	}
	return fatal, strings.Contains(err.Error(), "simple_switch_CLI dies")
}

// compare holds the model against the record of a trial.
func (f form) compare(t *testing.T, tr *trial, counts tally) {
	t.Helper()
	model := server.New(f.prog)
	for i, s := range tr.Steps {
		err := f.apply(model, s)
		want, ok := predict(err)
		got := tr.Outcomes[i]
		// The model takes no notice of whether a register was written, say.
		if isPassive(s.Command) && got == refused {
			got = accepted
		}
		if !ok || got != want {
			t.Errorf("%s, %s: the model says %v of the last step:%s", tr.Name, f.name, err, tr.transcript(i+1))
			return
		}
		if s.Command != "" {
			counts["commands "+string(got)]++
		} else if s.Update != "" {
			counts["updates "+string(got)]++
		}
	}
	installed := model.Switch.Installed()
	differences := f.differences("the CLI", installed, f.parseDump(t, tr.Dump), false)
	if tr.Read != nil {
		differences = append(differences, f.differences("the server", installed, f.observe(t, tr.Read), true)...)
		counts["reads"]++
	}
	if installed.Err(f.prog) == nil {
		differences = append(differences, missing("the packets", f.send(t, installed, tr.Packets), tr.Sent)...)
		counts["packets"] += len(tr.Packets)
		counts["copies"] += len(tr.Sent)
	}
	if len(differences) > 0 {
		t.Errorf("%s, %s:\n%s\nafter:%s", tr.Name, f.name, strings.Join(differences, "\n"), tr.transcript(len(tr.Steps)))
	}
}

func (f form) observe(t *testing.T, read []byte) *entries.Installed {
	response := &p4v1.ReadResponse{}
	if err := proto.Unmarshal(read, response); err != nil {
		t.Fatal(err)
	}
	seen := server.Observation{Entities: response.GetEntities(), Pos: func(int) source.Pos { return source.Pos{} }}
	seen.Listed = slices.DeleteFunc(slices.Clone(f.prog.Tables), isUnlisted)
	model := server.New(f.prog)
	if err := model.Observe(f.schema, seen); err != nil {
		t.Fatal(err)
	}
	return model.Switch.Installed()
}

func isUnlisted(t *ir.Table) bool { return t.Name == "MyIngress.listed" }

// differences compares the model with what a reader saw. If it is the server, neither the
// order of entries and members counts, nor what it cannot show.
func (f form) differences(reader string, model, seen *entries.Installed, byServer bool) []string {
	lines := func(in *entries.Installed) []string {
		var all []string
		for _, t := range f.prog.Tables {
			if t.Hidden || byServer && (t.ValueSet || isUnlisted(t)) {
				continue
			}
			contents := in.Table(t)
			for i, e := range contents.Entries {
				if byServer || t.ValueSet {
					i = 0
				}
				all = append(all, fmt.Sprint(t.Name, " #", i, " ", canonical(e.Matches), " rank ", e.Rank, " ", calls(e.Members, byServer)))
			}
			all = append(all, fmt.Sprint(t.Name, " default ", calls(contents.Default, byServer)))
		}
		for id, group := range in.Groups {
			var replicas []string
			for _, r := range group.Replicas {
				replicas = append(replicas, fmt.Sprint(r))
			}
			slices.Sort(replicas)
			all = append(all, fmt.Sprint(id, " ", replicas))
		}
		return all
	}
	return missing(reader, lines(model), lines(seen))
}

// canonical writes a range of all values as the mask that says the same.
func canonical(matches []ir.Match) []string {
	var all []string
	for _, m := range matches {
		if m.IsRange && m.A.IsZero() && m.B == ir.Ones(m.B.Width()) {
			m = ir.Any(m.A.Width())
		}
		all = append(all, fmt.Sprint(m))
	}
	return all
}

func calls(members []ir.Invocation, sorted bool) []string {
	var all []string
	for _, call := range members {
		all = append(all, fmt.Sprint(call.Action.Name, call.Args))
	}
	if sorted {
		slices.Sort(all)
	}
	return all
}

// missing lists the lines that one side has more often than the other.
func missing(reader string, model, real []string) []string {
	excess := map[string]int{}
	for _, line := range model {
		excess[line]++
	}
	for _, line := range real {
		excess[line]--
	}
	var all []string
	for line, n := range excess {
		if n > 0 {
			all = append(all, line+": in the model, and not by "+reader)
		} else if n < 0 {
			all = append(all, line+": by "+reader+", and not in the model")
		}
	}
	slices.Sort(all)
	return all
}

func (f form) send(t *testing.T, installed *entries.Installed, packets []string) []string {
	var sent []string
	sw := interp.New(f.prog, installed)
	for _, packet := range packets {
		for _, c := range fixture.Must(sw.Process(interp.Packet{Data: fixture.Must(hex.DecodeString(packet))(t)}))(t).Sent {
			sent = append(sent, fmt.Sprintf("%d %x", c.Port, c.Data))
		}
	}
	return sent
}
