package audit

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/pass/refutation"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// insideContract keeps the keys from 128 up on the ports below 10.
const insideContract = "table t { k0 >= 128 -> send(port in 1..9) | drop(); otherwise -> send() | drop(); }"

// subject is a switch with one table, whose keys have 8 bits.
type subject struct {
	prog     *ir.Program
	table    *ir.Table
	in       *entries.Installed
	contents *entries.Table
}

func newSubject(kinds ...ir.MatchKind) *subject {
	s := &subject{in: &entries.Installed{}}
	s.prog, s.table = oneTable(kinds, slices.Repeat([]int{8}, len(kinds)))
	s.contents = s.in.Edit(s.table)
	return s
}

func (s *subject) sends(ports ...uint64) (calls []ir.Invocation) {
	for _, port := range ports {
		calls = append(calls, ir.Invocation{Action: s.table.Actions[1], Args: []ir.Value{ir.Uint(9, port)}})
	}
	return calls
}

// add adds an entry, whose line is its number from 1.
func (s *subject) add(rank int, port uint64, matches ...ir.Match) *subject {
	e := ir.Entry{Pos: source.Pos{Line: len(s.contents.Entries) + 1}, Matches: matches, Rank: rank, Members: s.sends(port)}
	s.contents.Entries = append(s.contents.Entries, e)
	return s
}

func (s *subject) route(value uint64, length int, port uint64) *subject {
	return s.add(length, port, ir.Prefix(ir.Uint(8, value), length))
}

func mask(value, mask uint64) ir.Match { return ir.Masked(ir.Uint(8, value), ir.Uint(8, mask)) }
func span(low, high uint64) ir.Match   { return ir.Between(ir.Uint(8, low), ir.Uint(8, high)) }

func (s *subject) policy(t *testing.T, text string) *policy.Policy {
	t.Helper()
	pol, err := policyfile.Parse(s.prog, "test.ifc", text)
	if err != nil {
		t.Fatal(err)
	}
	return pol
}

// want audits the switch, and checks that it has one violation for each of some texts, which has that text.
func (s *subject) want(t *testing.T, contract string, texts ...string) {
	t.Helper()
	s.wantUnder(t, s.policy(t, contract), texts...)
}

func (s *subject) wantUnder(t *testing.T, pol *policy.Policy, texts ...string) {
	t.Helper()
	found, err := Audit(t.Context(), s.prog, pol, s.in)
	if err != nil || !slices.EqualFunc(found, texts, func(v Violation, text string) bool { return strings.Contains(v.String(), text) }) {
		t.Errorf("Audit = %q, %v, want %q", found, err, texts)
	}
}

func TestViolationNamesEntryKeyAndRow(t *testing.T) {
	newSubject(ir.LPM).route(0, 0, 12).want(t, insideContract, "runs send(port = 12), but the contract needs port in 1..9; for the key k0 = 128; "+
		"against the row k0 >= 128 -> send(port in 1..9) | drop()")
	newSubject(ir.LPM).route(0, 0, 1).want(t, "table t { k0 < 5 -> send(); otherwise -> drop(); }",
		"which the contract does not allow; for the key k0 = 5; against the row otherwise")
}

func TestEntryOutsideTheGuardIsFree(t *testing.T) {
	newSubject(ir.LPM).route(0, 1, 12).route(128, 1, 9).want(t, insideContract)
	newSubject(ir.Range).add(1, 12, span(0, 127)).want(t, insideContract)
	newSubject(ir.Range).add(1, 12, span(0, 128)).want(t, insideContract, "k0 = 128")
	newSubject(ir.Ternary).add(1, 12, mask(1, 1)).want(t, insideContract, "k0 = 129")
}

func TestGuardOnALaterKey(t *testing.T) {
	const contract = "table t { k1 >= 128 -> drop(); otherwise -> send() | drop(); }"
	newSubject(ir.Exact, ir.Exact).add(0, 1, mask(255, 255), mask(127, 255)).add(0, 1, mask(0, 255), mask(128, 255)).want(t, contract, "k0 = 0, k1 = 128")
}

func TestLongerPrefixesShadowAnEntry(t *testing.T) {
	s := newSubject(ir.LPM).route(128, 2, 1).route(0, 0, 12)
	s.want(t, insideContract, "k0 = 192")
	s.route(192, 3, 1).want(t, insideContract, "k0 = 224")
	s.route(224, 3, 1).want(t, insideContract)
}

func TestShorterPrefixShadowsNothing(t *testing.T) {
	newSubject(ir.LPM).route(128, 1, 1).route(128, 2, 12).want(t, insideContract, "k0 = 128")
}

func TestPrefixShadowsOnlyUnderTheSameExactKey(t *testing.T) {
	all, half := ir.Any(8), mask(128, 128)
	s := newSubject(ir.LPM, ir.Exact).add(0, 12, all, mask(1, 255)).add(1, 1, half, mask(0, 255)).add(1, 1, half, mask(2, 255))
	s.want(t, insideContract, "k0 = 128, k1 = 1")
	s.add(1, 1, half, mask(1, 255)).want(t, insideContract)
}

func TestOnlyAHigherPriorityShadows(t *testing.T) {
	for rank, want := range map[int][]string{1: {"k0 = 128"}, 2: {"k0 = 128"}, 3: nil} {
		newSubject(ir.Ternary).add(rank, 1, mask(128, 128)).add(2, 12, ir.Any(8)).want(t, insideContract, want...)
	}
}

func TestSeveralRivalsShadowTogether(t *testing.T) {
	s := newSubject(ir.Ternary, ir.Range).add(1, 12, ir.Any(8), span(0, 9)).add(2, 1, mask(0, 1), span(0, 255)).add(3, 1, mask(1, 1), span(0, 8))
	s.want(t, insideContract, "k0 = 129, k1 = 9")
	s.add(2, 1, mask(128, 128), span(9, 9)).want(t, insideContract)
}

func TestDefaultCountsForTheKeysThatMiss(t *testing.T) {
	for _, kind := range []ir.MatchKind{ir.LPM, ir.Ternary} {
		s := newSubject(kind).route(128, 2, 1)
		s.contents.Default = s.sends(12)
		s.want(t, insideContract, "default action => send(port = 12): runs send(port = 12), but the contract needs port in 1..9; for the key k0 = 192")
		s.route(192, 2, 1).want(t, insideContract)
	}
}

func TestTableWithoutKeysHasOnlyItsDefault(t *testing.T) {
	s := newSubject()
	s.contents.Default = s.sends(12)
	s.want(t, "table t { otherwise -> send(port in 1..9); }", "default action")
}

func TestEveryMemberCountsAndAnEntryIsOneViolation(t *testing.T) {
	s := newSubject(ir.LPM).route(128, 1, 1)
	s.contents.Entries[0].Members = s.sends(1, 12, 13)
	s.want(t, insideContract, "runs send(port = 12)")
}

func TestAnyRowWhoseGuardHoldsMayAllowACall(t *testing.T) {
	const contract = "table t { k0 >= 128 -> send(port in 1) | drop(); k0 >= 192 -> send(port in 2); otherwise -> drop(); }"
	newSubject(ir.LPM).route(192, 2, 2).route(255, 8, 1).route(128, 2, 2).want(t, contract, "runs send(port = 2), but the contract needs port in 1; for the key k0 = 128")
}

func TestHitAndMissAreToldApart(t *testing.T) {
	s := newSubject(ir.LPM).route(0, 1, 1)
	s.contents.Default = s.sends(2)
	s.want(t, "table t { otherwise -> hit send(port in 1) | miss send(port in 2); }")
	s.want(t, "table t { otherwise -> miss send(port in 1) | hit send(port in 2); }", "only as the default action", "only through an entry")
}

func TestKeysOutsideTheKeysOwnMaskAreNeverLookedUp(t *testing.T) {
	s := newSubject(ir.Ternary).add(1, 12, ir.Any(8))
	s.table.Keys[0].Mask = ir.Uint(8, 0x7f)
	s.want(t, insideContract)
	s.table.Keys[0].Mask = ir.Uint(8, 0x80)
	s.want(t, insideContract, "k0 = 128")
}

func TestUnknownTableIsNotAudited(t *testing.T) {
	s := newSubject(ir.LPM).route(0, 0, 12)
	s.contents.Unknown = true
	s.want(t, insideContract)
}

func TestFaultIsAViolationWithoutAContract(t *testing.T) {
	s := newSubject(ir.LPM).route(0, 0, 12)
	s.contents.Faults = []entries.Fault{{Entry: s.contents.Entries[0], Reason: "stops the switch"}}
	s.want(t, "", "stops the switch")
	s.want(t, insideContract, "the contract needs")
}

func TestChangedConstDefaultIsAViolation(t *testing.T) {
	s := newSubject(ir.LPM)
	s.table.ConstDefault = true
	s.want(t, "")
	s.contents.Default = s.sends(1)
	s.want(t, "", "is not the const default action")
	s.table.ConstDefault = false
	s.want(t, "")
}

func TestChangedListOfEntriesIsAViolation(t *testing.T) {
	s := newSubject(ir.LPM).route(0, 1, 1).route(128, 1, 2)
	s.table.Entries = slices.Clone(s.contents.Entries)
	s.want(t, insideContract)
	s.contents.Entries[1].Members = s.sends(3)
	s.want(t, insideContract, "(port = 3): is not among the program's own", "(port = 2): lacks this entry")
	s.contents.Entries[1].Members = s.sends(12)
	s.want(t, insideContract, "the contract needs")
	s.contents.Entries = nil
	s.want(t, "", "lacks this entry", "lacks this entry")
}

func TestGroupsAndSessionsKeepToTheirPorts(t *testing.T) {
	s := newSubject()
	for id, ports := range map[entries.GroupID][]int{
		{Kind: ir.Multicast, ID: 1}: {1, 9}, {Kind: ir.Multicast, ID: 2}: {10, 1, 12, 12}, {Kind: ir.Multicast, ID: 3}: {12},
		{Kind: ir.Clone, ID: 1}: {1}, {Kind: ir.Clone, ID: 2}: {12},
	} {
		group := &entries.Group{}
		for _, port := range ports {
			group.Replicas = append(group.Replicas, entries.Replica{Port: port})
		}
		s.in.SetGroup(id, group)
	}
	s.want(t, "multicast 1..2 -> 1..9; clone 1 -> 9;",
		"multicast group 2: reaches port 10, 12, but the contract allows only 1..9; against the row multicast",
		"clone session 1: reaches port 1, but the contract allows only 9; against the row clone")
}

func TestEveryWriteToARegisterKeepsToItsStartSet(t *testing.T) {
	s, bounded, free := newSubject(), &ir.Register{Name: "r", Bits: 8, Size: 4}, &ir.Register{Name: "f", Bits: 8, Size: 4}
	pol := s.policy(t, "")
	pol.Starts = map[*ir.Register]policy.Start{bounded: {Set: ir.Set{span(0, 3)}}}
	s.in.Writes = []entries.RegisterWrite{
		{Register: free, Value: ir.Uint(8, 9)}, {Register: bounded, Index: 2, Value: ir.Uint(8, 4)}, {Register: bounded, Index: 2, Value: ir.Uint(8, 3)},
		{Register: bounded, Index: entries.EveryCell, Value: ir.Uint(8, 5)}, {Register: bounded, Index: entries.EveryCell, Value: ir.Uint(8, 0)},
	}
	s.wantUnder(t, pol, "cell 2 = 4", "every cell = 5")
}

func TestAuditThatIsCutShortIsNoPass(t *testing.T) {
	s := newSubject(ir.LPM).route(0, 0, 12)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Audit(ctx, s.prog, s.policy(t, insideContract), s.in); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}

func TestIntricateGuardIsAnError(t *testing.T) {
	s := &subject{in: &entries.Installed{}}
	s.prog, s.table = oneTable([]ir.MatchKind{ir.Exact, ir.Exact}, []int{32, 32})
	_, err := Audit(t.Context(), s.prog, s.policy(t, "table t { k0 == k1 -> drop(); otherwise -> send(); }"), s.in)
	if _, positioned := errors.AsType[*source.Error](err); !positioned || !strings.Contains(err.Error(), "too intricate") {
		t.Errorf("error %v", err)
	}
}

func TestSolverFindsTheOneKeyThatIsLeft(t *testing.T) {
	s := newSubject(ir.Ternary, ir.Range)
	space := newShadows(t.Context(), s.table, nil)
	keys := space.Key([]ir.Match{mask(0xa4, 0xfe), span(3, 5)})
	rivals := []*ir.Entry{{Matches: []ir.Match{mask(0, 1), span(0, 255)}}, {Matches: []ir.Match{ir.Any(8), span(4, 9)}}}
	if key, err := space.solve(keys, rivals); err != nil || !slices.Equal(key, []ir.Value{ir.Uint(8, 0xa5), ir.Uint(8, 3)}) {
		t.Errorf("solve = %v, %v", key, err)
	}
	if key, err := space.solve(keys, append(rivals, &ir.Entry{Matches: []ir.Match{mask(0xa5, 0xff), span(3, 3)}})); key != nil || err != nil {
		t.Errorf("with a rival for that key, solve = %v, %v", key, err)
	}
	if key, err := space.solve(valueset.Empty, nil); key != nil || err != nil {
		t.Errorf("of no keys, solve = %v, %v", key, err)
	}
}

// One rival for each bit matches the keys in which k0 and k1 both have a 0 there, and another those
// with a 0 in k1 alone. What the first kind leaves has a decision diagram of 2^20 nodes.
func TestSolverDecidesWhatSetsCannot(t *testing.T) {
	const bits, contract = 20, "table t { k0 >= 524288 -> send(port in 1..9) | drop(); otherwise -> send() | drop(); }"
	s := &subject{in: &entries.Installed{}}
	s.prog, s.table = oneTable([]ir.MatchKind{ir.Ternary, ir.Ternary}, []int{bits, bits})
	s.contents = s.in.Edit(s.table)
	all := ir.Any(bits)
	for i := range bits {
		isZero := ir.Masked(ir.Zero(bits), ir.Uint(bits, 1<<i))
		s.add(100+i, 1, isZero, isZero).add(2, 1, all, isZero)
	}
	// Only k1 = 0xfffff is left. It is shadowed outside, where it would be harmless, and then inside.
	top, ones := ir.Uint(bits, 1<<(bits-1)), ir.Exactly(ir.Ones(bits))
	s.add(1, 12, all, all).add(2, 1, ir.Masked(ir.Zero(bits), top), ones)
	s.want(t, contract, "runs send(port = 12)")
	if _, err := Audit(refutation.WithFaultyEngine(t.Context()), s.prog, s.policy(t, contract), s.in); err == nil {
		t.Error("the solver was not asked")
	}
	s.add(2, 1, ir.Masked(top, top), ones).want(t, contract)
}
