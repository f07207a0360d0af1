package scripts_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

func TestNoticesAreOfWhatIsLinked(t *testing.T) {
	need(t, "sh")
	notices := expect(t, fixture.Root(), 0, "======== Go go1.", fixture.Path("scripts/notices"))
	for _, want := range []string{
		"======== github.com/urfave/cli/v2 v2.", "======== github.com/tidwall/match v", // a direct and an indirect module
		": NOTICE.txt\n", "Copyright 2014 gRPC authors", "Apache License",
	} {
		if !strings.Contains(notices, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	if strings.Contains(notices, "pgregory.net/rapid") {
		t.Error("the notices have a module that only tests use")
	}
}
