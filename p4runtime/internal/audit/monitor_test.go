package audit

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// operation is a change of a switch with one table.
type operation func(*control.Switch, *ir.Table) error

func sendTo(port uint64) control.Target {
	return control.Target{Call: control.Call{Action: "send", Args: []ir.Value{ir.Uint(16, port)}}}
}

// prefixKey returns the key of a prefix. In a ternary table it is a mask, and longer ones win too.
func prefixKey(value uint64, length int) control.Key {
	m := ir.Prefix(ir.Uint(8, value), length)
	return control.Key{Fields: []control.Field{{Value: m.A, Second: m.B, Length: length}}, Priority: -length}
}

// put adds or modifies an entry.
func put(k control.Key, port uint64) operation {
	return func(sw *control.Switch, t *ir.Table) error {
		if handle, err := sw.Find(t, k); err == nil {
			return sw.Modify(t, handle, sendTo(port))
		}
		_, err := sw.Add(t, k, sendTo(port))
		return err
	}
}

func remove(k control.Key) operation {
	return func(sw *control.Switch, t *ir.Table) error {
		handle, err := sw.Find(t, k)
		if err != nil {
			return err
		}
		return sw.Delete(t, handle)
	}
}

func setDefault(port uint64) operation {
	return func(sw *control.Switch, t *ir.Table) error { return sw.SetDefault(t, sendTo(port)) }
}

// monitored is a switch and its monitor.
type monitored struct {
	*Monitor
	t     *testing.T
	sw    *control.Switch
	table *ir.Table
}

func monitor(t *testing.T, s *subject, pol *policy.Policy, held ...operation) monitored {
	t.Helper()
	sw := control.New(s.prog)
	for _, op := range held {
		if err := op(sw, s.table); err != nil {
			t.Fatal(err)
		}
	}
	m, err := NewMonitor(pol, sw)
	if err != nil {
		t.Fatal(err)
	}
	sw.Log = &undo.Log{}
	return monitored{m, t, sw, s.table}
}

// try makes an operation pending if it passes, and else returns its violation.
func (m monitored) try(op operation) *Violation {
	m.t.Helper()
	mark := m.sw.Log.Mark()
	changes, errOp := m.sw.Track(func() error { return op(m.sw, m.table) })
	v, errCheck := m.Check(m.t.Context(), changes)
	if err := errors.Join(errOp, errCheck); err != nil {
		m.t.Fatal(err)
	}
	if v != nil {
		m.sw.Log.Rewind(mark)
	} else {
		m.Expect(changes)
	}
	return v
}

func (m monitored) passes(op operation) {
	m.t.Helper()
	if v := m.try(op); v != nil {
		m.t.Fatalf("refused: %v", v)
	}
}

func (m monitored) refuses(op operation, text string) {
	m.t.Helper()
	if v := m.try(op); v == nil || !strings.Contains(v.String(), text) {
		m.t.Fatalf("got %v, want a violation with %q", v, text)
	}
}

// inBothIndexes runs a test on a table of prefixes, and on a ternary one, that hold something.
func inBothIndexes(t *testing.T, held []operation, test func(monitored)) {
	for _, kind := range []ir.MatchKind{ir.LPM, ir.Ternary} {
		t.Run(kind.String(), func(t *testing.T) {
			s := newSubject(kind)
			test(monitor(t, s, s.policy(t, insideContract), held...))
		})
	}
}

var everything, inside, lower, upper = prefixKey(0, 0), prefixKey(128, 1), prefixKey(128, 2), prefixKey(192, 2)

func TestOffenderRestsOnlyOnAcknowledgedShadows(t *testing.T) {
	inBothIndexes(t, nil, func(m monitored) {
		m.passes(put(inside, 1))
		m.refuses(put(everything, 12), "k0 = 128")
		m.refuses(setDefault(12), "default action")
		m.Commit()
		m.passes(put(everything, 12))
		m.passes(setDefault(12))
		m.refuses(put(upper, 12), "k0 = 192")
		m.refuses(put(inside, 12), "k0 = 128")
	})
}

func TestEntriesOfALongBatchShadowAtOnce(t *testing.T) {
	inBothIndexes(t, nil, func(m monitored) {
		for value := range uint64(2 * longBatch) {
			m.passes(put(prefixKey(128+value, 8), 1))
		}
		m.Commit()
		m.passes(put(everything, 12))
		m.refuses(remove(prefixKey(200, 8)), "k0 = 200")
	})
}

func TestDeletionMustNotUncoverAnOffender(t *testing.T) {
	for _, beneath := range []operation{put(everything, 12), setDefault(12)} {
		inBothIndexes(t, []operation{beneath, put(inside, 1), put(lower, 1)}, func(m monitored) {
			m.refuses(remove(inside), "k0 = 192")
			m.passes(put(upper, 1))
			m.refuses(remove(inside), "k0 = 192")
			m.Commit()
			m.passes(remove(lower)) // the shorter prefix still shadows it
			m.refuses(remove(inside), "k0 = 128")
			m.Commit()
			m.refuses(remove(inside), "k0 = 128")
		})
	}
}

func TestPendingChangesMayOrMayNotHaveTakenEffect(t *testing.T) {
	inBothIndexes(t, []operation{put(inside, 1)}, func(m monitored) {
		m.passes(remove(inside))
		m.refuses(put(everything, 12), "k0 = 128")
		m.sw.Log.Rewind(0)
		m.Discard()
		m.passes(put(everything, 12))
		m.refuses(remove(inside), "k0 = 128")
		m.Commit()
		m.passes(put(everything, 2))
		m.refuses(remove(inside), "k0 = 128")
		m.Commit()
		m.passes(remove(inside))
	})
}

func TestBrokenSwitchCanBeMendedAndNotBrokenMore(t *testing.T) {
	inBothIndexes(t, []operation{put(inside, 12), put(lower, 13), put(prefixKey(255, 8), 1)}, func(m monitored) {
		m.refuses(put(inside, 14), "port = 14")
		m.refuses(remove(prefixKey(255, 8)), "k0 = 255")
		m.passes(remove(lower))
		m.passes(put(inside, 12))
		m.Commit()
		m.passes(remove(inside))
	})
}

func TestDeletedViolationMustNotUncoverANewOne(t *testing.T) {
	inBothIndexes(t, []operation{put(everything, 13), put(inside, 12)}, func(m monitored) { m.refuses(remove(inside), "port = 13") })
}

func TestProgramsOwnEntriesShadowTheDefault(t *testing.T) {
	s := newSubject(ir.LPM).route(128, 1, 1)
	s.table.Entries = s.contents.Entries
	monitor(t, s, s.policy(t, insideContract)).passes(setDefault(12))
}

func TestNewFaultIsRefusedWithoutAContract(t *testing.T) {
	s := newSubject(ir.LPM)
	m := monitor(t, s, s.policy(t, ""), put(lower, 512))
	m.refuses(put(upper, 512), "does not fit")
	m.passes(put(lower, 512))
	passing := control.Changes{Entries: []control.EntryChange{{ID: control.DefaultOf(s.table), Passing: "uses an empty group"}}}
	if v, err := m.Check(t.Context(), passing); err != nil || v == nil || !strings.Contains(v.Reason, "member by member, uses an empty group") {
		t.Errorf("Check = %v, %v", v, err)
	}
}

func TestGroupMayGainOnlyLawfulPorts(t *testing.T) {
	ports := func(ports ...int) operation {
		return func(sw *control.Switch, _ *ir.Table) error { return sw.UpdateNode(0, ports, nil) }
	}
	s := newSubject()
	m := monitor(t, s, s.policy(t, "multicast 1 -> 1..9;"), func(sw *control.Switch, _ *ir.Table) error {
		_, err := sw.CreateNode(0, []int{12}, nil)
		return errors.Join(err, sw.CreateMulticast(1), sw.Associate(1, 0))
	})
	m.refuses(ports(12, 13), "reaches port 13,")
	m.passes(ports(12, 1))
	m.Commit()
	m.passes(ports(1))
	m.Commit()
	m.refuses(ports(12), "reaches port 12,")
}

func TestWriteOutsideAStartSetIsRefused(t *testing.T) {
	s, register := newSubject(), &ir.Register{Name: "r", Bits: 8, Size: 4}
	pol := s.policy(t, "")
	pol.Starts = map[*ir.Register]policy.Start{register: {Set: ir.Set{span(0, 3)}}}
	write := func(value int64) operation {
		return func(sw *control.Switch, _ *ir.Table) error {
			sw.WriteRegister(register, entries.EveryCell, big.NewInt(value))
			return nil
		}
	}
	m := monitor(t, s, pol)
	m.passes(write(3))
	m.refuses(write(4), "is set to 4")
}

func TestSetsOfAMonitorStayBounded(t *testing.T) {
	s := &subject{}
	s.prog, s.table = oneTable([]ir.MatchKind{ir.Exact}, []int{64})
	m := monitor(t, s, s.policy(t, "table t { otherwise -> drop(); }"))
	for n := range uint64(3000) {
		m.refuses(put(control.Key{Fields: []control.Field{{Value: ir.Uint(64, n)}}}, 1), "does not allow")
	}
	if size := m.tables[s.table].auditor.Size(); size > spareNodes+100 {
		t.Errorf("%d nodes", size)
	}
}

// Every subset of a batch that the monitor passes must pass a full audit, and a change that it
// refuses on its own must fail one.
func TestMonitorAgreesWithFullAudits(t *testing.T) {
	for seed, kind := range slices.Repeat([]ir.MatchKind{ir.LPM, ir.Ternary}, 3) {
		random, s := rand.New(rand.NewPCG(uint64(seed), 0)), newSubject(kind)
		pol := s.policy(t, insideContract)
		m := monitor(t, s, pol)
		breaks := func(sw *control.Switch, ops []operation) bool {
			sw = sw.Clone()
			for _, op := range ops {
				_ = op(sw, s.table) // it has run on the same switch before
			}
			found, err := Audit(t.Context(), s.prog, pol, sw.Installed())
			return err != nil || len(found) > 0
		}
		for range 200 {
			acknowledged, touched := m.sw.Clone(), map[string]bool{}
			var batch []operation
			for range 4 {
				op, name := drawOperation(random, m)
				if touched[name] {
					continue
				}
				if v := m.try(op); v == nil {
					batch, touched[name] = append(batch, op), true
				} else if len(batch) == 0 && !breaks(acknowledged, []operation{op}) {
					t.Fatalf("seed %d: a safe change is refused: %v", seed, v)
				}
			}
			for subset := range 1 << len(batch) {
				var some []operation
				for i, op := range batch {
					if subset>>i&1 == 1 {
						some = append(some, op)
					}
				}
				if breaks(acknowledged, some) {
					t.Fatalf("seed %d: the subset %b of a batch breaks the contract", seed, subset)
				}
			}
			m.Commit()
		}
	}
}

// drawOperation returns an operation that the switch takes, and a name for the entry that it changes.
func drawOperation(random *rand.Rand, m monitored) (operation, string) {
	port := []uint64{1, 12}[random.IntN(2)]
	if random.IntN(8) == 0 {
		return setDefault(port), "default"
	}
	k := prefixKey(128|random.Uint64(), random.IntN(4))
	if m.table.NeedsPriority() {
		k.Priority = random.IntN(3)
	}
	if _, err := m.sw.Find(m.table, k); err == nil && random.IntN(3) > 0 {
		return remove(k), fmt.Sprint(k)
	}
	return put(k, port), fmt.Sprint(k)
}

func TestDifferences(t *testing.T) {
	s := newSubject(ir.LPM)
	before := monitor(t, s, s.policy(t, ""), put(lower, 1), put(upper, 1), put(inside, 1)).sw
	after := monitor(t, s, s.policy(t, ""), put(inside, 1), put(upper, 2), put(everything, 3), setDefault(4)).sw
	if err := errors.Join(before.CreateMulticast(1), after.CreateMulticast(2)); err != nil {
		t.Fatal(err)
	}
	want := []string{"t: changed to k0", "t: added", "t: changed to default action", "t: deleted", "multicast group 1: deleted", "multicast group 2: set to"}
	if got := Differences(before, after); !slices.EqualFunc(got, want, strings.HasPrefix) || len(Differences(after, after.Clone())) > 0 {
		t.Errorf("%q", got)
	}
}
