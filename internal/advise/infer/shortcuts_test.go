package infer

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

const (
	router = "testdata/properties/vrfs"
	aToB   = "never a from standard_metadata.ingress_port in 1..2 to standard_metadata.egress_port in 3..4;"
	bToA   = "never b from standard_metadata.ingress_port in 3..4 to standard_metadata.egress_port in 1..2;"
	within = `reach in_a from standard_metadata.ingress_port == 1 to standard_metadata.egress_port == 2;
		reach in_b from standard_metadata.ingress_port == 3 to standard_metadata.egress_port == 4;`
)

func searchOf(t *testing.T, policy string) *search {
	t.Helper()
	prog := fixture.Program(t, router)
	return newSearch(Problem{Forms: []Form{{Program: prog, Policy: fixture.Policy(t, prog, policy)}}})
}

// oneLine returns contracts on one line, without their comments.
func oneLine(contracts string) string {
	return strings.Join(strings.Fields(regexp.MustCompile(`//.*`).ReplaceAllString(contracts, "")), " ")
}

// The class and the address are not bounded, the filter stays free, and by_address is ruled out.
func TestAZoneBoundsEachLinkOfTheChain(t *testing.T) {
	s := searchOf(t, aToB)
	r, status := s.separate(t.Context())
	const want = "table ports { standard_metadata.ingress_port in 1..2 -> set_vrf(vrf in 0..127) | NoAction(); } " +
		"table routes { meta.vrf in 0..127 -> set_hop(hop in 0..32767) | NoAction(); } " +
		"table hops { meta.hop in 0..32767 -> forward(port in {0..2, 5..511}) | drop(); }"
	text := s.print(r, true)
	if status != Proved || oneLine(text) != want || !strings.Contains(text, "// Keeps the packets of never a to") {
		t.Errorf("status %d, with\n%s", status, text)
	}
}

func TestTrafficFlowsInEachOfTwoZones(t *testing.T) {
	s := searchOf(t, aToB+bToA+within)
	r, status := s.separate(t.Context())
	if status != Proved || len(s.newOpener(t.Context(), r).keptReaches()) != 2 {
		t.Errorf("status %d, with\n%s", status, s.print(r, false))
	}
}

func TestRunKeepsTwoTenantsWorking(t *testing.T) {
	found, err := Run(t.Context(), searchOf(t, aToB+bToA+within).Problem)
	if err != nil || found.Status != Proved || len(found.Open) != 2 {
		t.Errorf("got %+v, %v", found, err)
	}
}

func TestNoZoneForANeverThatNamesNoPort(t *testing.T) {
	if s := searchOf(t, "never a from standard_metadata.ingress_port == 1 to hdr.eth.dst == 1;"); len(s.zones) > 0 {
		t.Errorf("got %d zones", len(s.zones))
	}
}

func TestAnEarlierWitnessRefutesAProposal(t *testing.T) {
	s := searchOf(t, aToB+"table hops { otherwise -> forward() | drop(); }")
	first := s.check(t.Context(), nil).leak
	// Whatever the first table does, the later ones can send the packet to port 3.
	u := first.uses[slices.IndexFunc(first.uses, func(u use) bool { return u.subject.spelt == "ports" })]
	useless := restriction{}.with(u.action, s.point(u.decision))
	if l := s.recall(useless); l == nil || s.excludes(l, useless) {
		t.Errorf("got %v, want a leak that the proposal allows", l)
	}
	filter := s.subject(subjectName{table: "I.filter"})
	dropAll := restriction{}.with(filter.actions[1], valueset.Full)
	if l := s.recall(dropAll); l != nil {
		t.Errorf("got a leak though every packet is dropped: %v", l)
	}
}

func TestTheLastResortEndsInAProof(t *testing.T) {
	s := searchOf(t, aToB+bToA)
	r, status := s.chooseBluntly(t.Context())
	if status != Proved || len(r) == 0 || s.checks > 6 {
		t.Errorf("status %d after %d checks, with\n%s", status, s.checks, s.print(r, false))
	}
}
