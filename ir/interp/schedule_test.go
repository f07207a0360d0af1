package interp_test

import (
	"errors"
	"testing"

	. "github.com/p4ifc/p4ifc/internal/rig/irtest" //nolint:staticcheck // it is the vocabulary of these tests
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// racing returns a switch that replicates a packet to some ports. Each replica stores its
// port in one cell (point 1), reads the cell into the tag (point 2), and is sent (point 3).
func racing(threads *ir.Threads, ports ...int) (*Switch, *interp.Run) {
	s, run := New(), newRun("20")
	cell := s.Register("cell")
	s.Replicate(ir.Multicast)
	egress := s.Stages[2]
	egress.Threads = threads
	egress.Body = []ir.Stmt{
		&ir.Store{Register: cell, Index: Size(0), Value: ir.Resize(s.OutPort, cell.Bits)},
		&ir.Load{Dst: s.Tag, Register: cell, Index: Size(0)},
		s.Send(),
	}
	group := &entries.Group{}
	for _, port := range ports {
		group.Replicas = append(group.Replicas, entries.Replica{Port: port})
	}
	run.Installed.SetGroup(entries.GroupID{Kind: ir.Multicast, ID: 1}, group)
	return s, run
}

func replica(index int) interp.Path { return interp.Path{{Point: 1}, {Point: 1, Replica: index}} }

func TestSchedules(t *testing.T) {
	for _, test := range []struct {
		name   string
		delays []interp.Delay
		want   string
	}{
		{"in the order of the queue", nil, "1:21 2:22"},
		{"the second overtakes the first", []interp.Delay{{Copy: replica(0), Point: 0, Round: 1}}, "2:22 1:21"},
		{"the second comes between two accesses", []interp.Delay{{Copy: replica(0), Point: 2, Round: 1}}, "2:22 1:22"},
		{"each reads after both have written", []interp.Delay{
			{Copy: replica(0), Point: 1, Round: 1}, {Copy: replica(1), Point: 2, Round: 2},
		}, "1:21 2:21"},
		{"a copy inherits the round of its fork", []interp.Delay{
			{Copy: interp.Path{{Point: 1}}, Point: 0, Round: 2}, {Copy: replica(0), Point: 0, Round: 1},
		}, "1:21 2:22"},
		{"a delay of a copy that is not made", []interp.Delay{{Copy: replica(5), Point: 0, Round: 1}}, "1:21 2:22"},
	} {
		t.Run(test.name, func(t *testing.T) {
			s, run := racing(&ir.Threads{Count: 4}, 1, 2)
			run.Packets[0].Schedule.Delays = test.delays
			outcomes, err := interp.Tracing(s.Program).Replay(run)
			if err != nil {
				t.Fatal(err)
			}
			if got := summary(outcomes); got != test.want {
				t.Errorf("got %s, want %s", got, test.want)
			}
			if paths := outcomes[0].Paths(); len(paths) != 4 || paths[3].Compare(replica(1)) != 0 {
				t.Errorf("the copies are named %v", paths)
			}
		})
	}
}

func TestOneThreadKeepsItsOrder(t *testing.T) {
	for _, point := range []int{0, 2} {
		s, run := racing(&ir.Threads{Count: 4}, 1, 5)
		run.Packets[0].Schedule.Delays = []interp.Delay{{Copy: replica(0), Point: point, Round: 1}}
		if _, err := interp.New(s.Program, nil).Replay(run); !errors.Is(err, interp.ErrImpossibleOrder) {
			t.Errorf("a delay at point %d: got %v, want ErrImpossibleOrder", point, err)
		}
	}
}

func TestAnAbortStopsTheCopiesThatWait(t *testing.T) {
	s, run := racing(nil, 1, 2, 3)
	egress := s.Stages[2]
	egress.Body = append(egress.Body, If(Is(s.OutPort, 2), &ir.Abort{}))
	run.Packets[0].Schedule.Delays = []interp.Delay{{Copy: replica(0), Point: 3, Round: 1}}
	outcomes, err := interp.New(s.Program, nil).Replay(run)
	if got, want := summary(outcomes), "2:22 aborted"; err != nil || got != want {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestLateTransmitFreesADroppedCopyFirst(t *testing.T) {
	for late, want := range map[bool]string{false: "1:21,0:32", true: "1:21,0:31"} {
		s, run := racing(nil, 1, 2)
		arrival, egress := s.Stages[0], s.Stages[2]
		arrival.Body = append([]ir.Stmt{&ir.Leftover{Slots: []*ir.Slot{s.Extra}}}, arrival.Body...)
		s.Ingress.Body = []ir.Stmt{&ir.If{Cond: Is(s.Kind, 2), Then: s.Ingress.Body, Else: []ir.Stmt{Set(s.Tag, s.Extra), s.Send()}}}
		egress.Body = []ir.Stmt{Set(s.Extra, s.OutPort), Set(s.Tag, s.OutPort), If(Is(s.OutPort, 1), s.Send())}
		run.Packets[0].Schedule.LateTransmit = late
		run.Packets = append(run.Packets, interp.Packet{Data: Hex("30")})
		outcomes, err := interp.New(s.Program, nil).Replay(run)
		if got := summary(outcomes); err != nil || got != want {
			t.Errorf("late %v: got %s (%v), want %s", late, got, err, want)
		}
	}
}
