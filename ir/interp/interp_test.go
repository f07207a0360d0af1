package interp_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	. "github.com/p4ifc/p4ifc/internal/rig/irtest" //nolint:staticcheck // it is the vocabulary of these tests
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

func newRun(packets string) *interp.Run {
	run := &interp.Run{Installed: &entries.Installed{}}
	for digits := range strings.SplitSeq(packets, ",") {
		run.Packets = append(run.Packets, interp.Packet{Data: Hex(digits)})
	}
	return run
}

// summary returns port:bytes for each copy, and parts the packets with commas.
func summary(outcomes []interp.Outcome) string {
	var packets []string
	for _, outcome := range outcomes {
		var words []string
		for _, sent := range outcome.Sent {
			words = append(words, fmt.Sprintf("%d:%x", sent.Port, sent.Data))
		}
		if outcome.Aborted {
			words = append(words, "aborted")
		}
		packets = append(packets, strings.Join(words, " "))
	}
	return strings.Join(packets, ",")
}

func entry(t *ir.Table, m ir.Match, rank int, port uint64) ir.Entry {
	return ir.Entry{Matches: []ir.Match{m}, Rank: rank, Members: Sets(t, port, 0)}
}

var behaviours = []struct {
	name, in, out string
	build         func(*Switch, *interp.Run)
}{
	{"short packets and payloads", ",10,10aabb,20aabb", "0:,0:1f,0:1faabb,0:2faabb", func(s *Switch, _ *interp.Run) {
		s.Do(Set(s.Tag, Size(15)), s.Send())
	}},
	{"advance, peek and truncation", "20aabbccdd", "0:2cbbcc", func(s *Switch, _ *interp.Run) {
		send := s.Send()
		send.Limit = Size(3)
		s.Do(&ir.Advance{Bytes: Size(1)}, Set(s.Tag, &ir.Peek{Offset: 8, Bits: 4}), send)
	}},
	{"repack and rewind", "20aa", "0:2720aa,", func(s *Switch, run *interp.Run) {
		run.Packets = append(run.Packets, interp.Packet{})
		s.Do(&ir.Repack{Emits: s.Send().Emits}, &ir.Advance{Bytes: &ir.Length{}}, &ir.Rewind{},
			Set(s.Tag, Size(7)), If(s.First.Valid, s.Send()))
	}},
	{"a varbit keeps its length", "21aabbcc", "170:aa21bbcc", func(s *Switch, _ *interp.Run) {
		h := s.Header("hdr.options", s.NewSlot("hdr.options.data", 80))
		h.Fields[0].Len = s.NewSlot("len", ir.SizeBits)
		s.Do(&ir.Extract{Header: h, As: h, VarBits: Size(8)}, Set(s.OutPort, ir.NewSlice(h.Fields[0].Slot, 72, 8)),
			&ir.Send{Emits: []ir.Emit{{Header: h}, {Header: s.First}}})
	}},
	{"a hash fills its last byte on the right", "ab", "160:ab", func(s *Switch, _ *interp.Run) {
		parts := []ir.HashPart{{Value: s.Kind}, {Value: s.Tag, Len: Size(0)}}
		s.Do(Set(s.OutPort, &ir.Hash{Algorithm: ir.Identity, Parts: parts}), s.Send())
	}},
	{"a break leaves inner blocks too", "20", "0:20", func(s *Switch, _ *interp.Run) {
		outer := &ir.Block{}
		outer.Body = []ir.Stmt{&ir.Block{Body: []ir.Stmt{&ir.Break{Block: outer}}}, Set(s.Tag, Size(1))}
		s.Do(outer, s.Send())
	}},
	{"the largest rank wins, and of a tie the first", "20,28,2f", "1:20,2:20,2:20", func(s *Switch, run *interp.Run) {
		t := s.Table("t", ir.Ternary, s.Tag)
		run.Installed.Edit(t).Entries = []ir.Entry{
			entry(t, ir.Any(4), 1, 1), entry(t, ir.Prefix(ir.Uint(4, 8), 1), 2, 2), entry(t, ir.Exactly(ir.Ones(4)), 2, 3),
		}
		s.Do(s.Send())
	}},
	{"a selector takes its hash modulo the members", "20,21,22", "5:20,6:20,7:20", func(s *Switch, run *interp.Run) {
		t := s.Table("t", ir.Selector, s.Tag) // the identity of a tag is 16 times the tag
		t.Profile = &ir.Profile{Selector: true, Hash: ir.Identity}
		run.Installed.Edit(t).Default = append(append(Sets(t, 5, 0), Sets(t, 6, 0)...), Sets(t, 7, 0)...)
		s.Do(s.Send())
	}},
	{"an empty group runs nothing", "21", "0:21", func(s *Switch, run *interp.Run) {
		t := s.Table("t", ir.Ternary, s.Tag)
		t.Default, t.Entries = Sets(t, 1, 0)[0], []ir.Entry{{Matches: []ir.Match{ir.Any(4)}}}
		s.Do(s.Send())
	}},
	{"copies wait in order, as they were when forked", "20", "0:30 4:21 3:22", func(s *Switch, run *interp.Run) {
		run.Installed.SetGroup(entries.GroupID{Kind: ir.Clone, ID: 1},
			&entries.Group{Replicas: []entries.Replica{{Port: 4, Instance: 1}, {Port: 3, Instance: 2}}})
		s.Replicate(ir.Clone)
		s.Replicate(ir.Multicast)
		s.Do(Set(s.Kind, Size(3)), s.Send())
	}},
	{"registers outlive a packet", "21,22,23", "9:21,1:22,2:23", func(s *Switch, run *interp.Run) {
		r, old := s.Register("r"), s.NewSlot("old", 4)
		run.Installed.Registers = map[*ir.Register]map[int]ir.Value{r: {1: ir.Uint(4, 9)}}
		s.Do(&ir.Load{Dst: old, Register: r, Index: Size(1)}, &ir.Store{Register: r, Index: Size(1), Value: s.Tag},
			Set(s.OutPort, old), s.Send())
	}},
	{"a leftover is the previous packet's", "1077,20,20", "0:1077,119:20,119:20", func(s *Switch, _ *interp.Run) {
		s.Do(If(Is(s.Kind, 2), &ir.Leftover{Slots: []*ir.Slot{s.Extra}}, Set(s.OutPort, s.Extra)), s.Send())
	}},
	{"a red packet is not charged", "20aa,20aa,20,21aa", "0:20aa,2:20aa,0:20,0:21aa", func(s *Switch, run *interp.Run) {
		m, colour := &ir.Meter{Size: 16, Bytes: true}, s.NewSlot("colour", 2)
		s.Meters, run.Installed.Buckets = []*ir.Meter{m}, map[*ir.Meter]int{m: 3}
		s.Do(&ir.Measure{Dst: colour, Meter: m, Index: s.Tag, Cost: &ir.Length{}}, Set(s.OutPort, colour), s.Send())
	}},
	{"a direct meter has a bucket for each entry", "20,21,20", "0:20,0:20,2:20", func(s *Switch, run *interp.Run) {
		t := s.Table("t", ir.Exact, s.Tag)
		t.Entries = []ir.Entry{entry(t, ir.Exactly(ir.Zero(4)), 0, 0), entry(t, ir.Exactly(ir.Uint(4, 1)), 0, 0)}
		m, colour := &ir.Meter{Table: t}, s.NewSlot("colour", 2)
		s.Meters, run.Installed.Buckets = []*ir.Meter{m}, map[*ir.Meter]int{m: 1}
		s.Do(&ir.Measure{Dst: colour, Meter: m, Cost: Size(1)}, Set(s.OutPort, colour), s.Send())
	}},
	{"an early input is 0 unless it is named", "20", "0:25", func(s *Switch, run *interp.Run) {
		run.Packets[0].Supplied = map[*ir.Input]ir.Value{s.Depth: ir.Uint(19, 5)}
		s.Do(Set(s.OutPort, s.Depth.Slot), &ir.Supply{Dst: s.Depth.Slot, Input: s.Depth}, Set(s.Tag, s.Depth.Slot), s.Send())
	}},
	{"results stand for a model", "20,20", "0:27,0:21", func(s *Switch, run *interp.Run) {
		call := s.Call("f", s.Kind)
		call.Extern.Builtin, call.Model = true, []ir.Stmt{Set(s.Tag, Size(1))}
		run.Packets[0].Results = map[*ir.Call]map[*ir.Slot]ir.Value{call: {s.Tag: ir.Uint(4, 7)}}
		s.Do(s.Send())
	}},
	{"an abort stops copies and later packets", "21,20", "0:21 aborted,aborted", func(s *Switch, _ *interp.Run) {
		s.Do(s.Send(), &ir.Fork{Stage: s.Ingress}, If(Is(s.Tag, 1), &ir.Abort{}), s.Send())
	}},
}

func TestExecute(t *testing.T) {
	for _, test := range behaviours {
		t.Run(test.name, func(t *testing.T) {
			s, run := New(), newRun(test.in)
			test.build(s, run)
			if err := s.Check(); err != nil {
				t.Fatal(err)
			}
			traced, err := interp.Tracing(s.Program).Replay(run)
			if got := summary(traced); err != nil || got != test.out {
				t.Errorf("Trace: got %q (error %v), want %q", got, err, test.out)
			}
			sw := interp.New(s.Program, nil)
			for i := range 3 {
				outcomes, err := sw.Replay(run)
				if got := summary(outcomes); err != nil || got != test.out {
					t.Errorf("Replay %d: got %q (error %v), want %q", i, got, err, test.out)
				}
			}
		})
	}
}

func TestErrors(t *testing.T) {
	for _, test := range []struct {
		want  string
		is    error
		build func(*Switch)
	}{
		{"4096 passes", interp.ErrTooManyPasses, func(s *Switch) { s.Do(&ir.Fork{Stage: s.Ingress}, &ir.Fork{Stage: s.Ingress}) }},
		{"extern cipher", interp.ErrNoModel, func(s *Switch) { s.Call("cipher", s.Kind) }},
		{"extracts 8 bits", nil, func(s *Switch) { s.Do(&ir.Extract{Header: s.Next, As: s.Next}) }},
		{"skips 1 bytes", nil, func(s *Switch) { s.Do(&ir.Advance{Bytes: Size(1)}) }},
		{"past the end", nil, func(s *Switch) { s.Do(&ir.Load{Dst: s.Tag, Register: s.Register("r"), Index: s.Kind}) }},
	} {
		s := New()
		test.build(s)
		_, err := interp.New(s.Program, nil).Replay(newRun("20"))
		if err == nil || !strings.Contains(err.Error(), test.want) || test.is != nil && !errors.Is(err, test.is) {
			t.Errorf("got %v, want an error with %q", err, test.want)
		}
	}
}

func TestArrivalIsTheWire(t *testing.T) {
	s := New()
	parse := s.Stages[0]
	parse.Body = append(parse.Body[:3:3], Set(s.Tag, Size(0)), Set(s.First.Valid, ir.False), parse.Body[3])
	s.Do(&ir.Abort{})
	outcomes, err := interp.New(s.Program, nil).Replay(newRun("20,15aabb"))
	if err != nil {
		t.Fatal(err)
	}
	frame := outcomes[1].Arrival
	cond := ir.All(s.First.Valid, Is(s.Tag, 5), Is(s.Extra, 0xaa), Is(&ir.Peek{Offset: 20, Bits: 8}, 0xb0))
	last := interp.Span{Header: s.Next, Slot: s.Extra, Offset: 8, Bits: 8}
	if !frame.Holds(cond) || frame.Payload != 2 || len(frame.Fields) != 3 || frame.Fields[2] != last {
		t.Errorf("got %+v", frame)
	}
}

func TestTraceHasValuesAndLookups(t *testing.T) {
	s := New()
	table := s.Table("t", ir.Exact, s.Tag)
	table.Entries = []ir.Entry{entry(table, ir.Exactly(ir.Uint(4, 3)), 0, 6)}
	outcomes, err := interp.Tracing(s.Program).Replay(newRun("23"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, step := range outcomes[0].Steps {
		got = append(got, fmt.Sprintf("%d %T %v", step.Pass, step.Stmt, step.Values))
		if l := step.Lookup; l != nil {
			got = append(got, fmt.Sprint(l.Key, l.Index, l.Call))
		}
	}
	want := "0 *ir.Supply [0]; 0 *ir.Supply [0]; 0 *ir.If [1]; 0 *ir.Extract [2 3]; 0 *ir.If [0]; 0 *ir.Fork []; " +
		"1 *ir.Assign [3]; 1 *ir.Apply [6 0]; [3] 0 Ingress.set(6, 0); 1 *ir.Assign [6]; 1 *ir.Assign [0]"
	if strings.Join(got, "; ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, "; "), want)
	}
}

func TestReadBits(t *testing.T) {
	data := Hex("0123456789abcdef fedcba9876543210 5a")
	whole := ir.Concat.Apply(ir.Bytes(8*len(data), data), ir.Zero(200))
	for offset := range 150 {
		for width := 1; width < 150; width++ {
			if got, want := interp.ReadBits(data, offset, width), whole.Slice(whole.Width()-offset-width, width); got != want {
				t.Fatalf("%d bits from %d: got %s, want %s", width, offset, got, want)
			}
		}
	}
}

func BenchmarkReplay(b *testing.B) {
	for _, routes := range []int{1, 100_000} {
		b.Run(fmt.Sprint(routes, " routes"), func(b *testing.B) {
			s, run := New(), newRun("10aabb")
			t := s.Table("t", ir.LPM, s.NewSlot("address", 32))
			for i := range routes {
				t.Entries = append(t.Entries, entry(t, ir.Prefix(ir.Uint(32, uint64(routes-1-i)<<8), 24), 24, 1))
			}
			s.Do(s.Send())
			sw := interp.New(s.Program, nil)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := sw.Replay(run); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
