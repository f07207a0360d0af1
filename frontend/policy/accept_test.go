package policy_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir/policy"
)

func TestReachAndAccept(t *testing.T) {
	pol := newProgram().parse(t, `
		accept reach "no route yet";
		reach reach from true to sm.egress_spec == 3;
		never accept from true to false;`)
	reach, never := pol.Outputs[0], pol.Outputs[1]
	if reach.Kind() != policy.ReachProperty || !reach.IsNever() || reach.Accepted == nil || reach.Accepted.Reason != "no route yet" {
		t.Errorf("the reach is %+v", reach)
	}
	if never.Kind() != policy.NeverProperty || never.Accepted != nil {
		t.Errorf("the never is %+v", never)
	}
}
