package cli_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

func TestCompilerWarningsTakeOneLine(t *testing.T) {
	const warnings = `main.p4(3): [--Wwarn=shadow] warning: 'x' shadows 'x'
    bit<8> x;
           ^
main.p4(7): [--Wwarn=unused] warning: 'y' is unused
    bit<8> y; // warning: quoted code is no warning
           ^
[--Wwarn=unused] warning: table t is not used; removing
main.p4:1: warning: "MTU" redefined
`
	dir := t.TempDir()
	compiler := write(t, dir, "p4c-bm2-ss", `#!/bin/sh
cat "`+write(t, dir, "warnings", warnings)+`" >&2
while [ "$1" != --toJSON ]; do shift; done
gzip -dc "`+fixture.Path("examples/congestion/main.ir.json.gz")+`" > "$2"
`)
	args := []string{"inspect", "examples/congestion", "--p4c", compiler}
	const summary = "warning: p4c gave 4 warnings (2 unused, 1 shadow, 1 other); --p4c-warnings shows more\n"
	if got := run(t, 0, args...).err; got != summary {
		t.Errorf("the summary is %q", got)
	}
	if got := run(t, 0, append(args, "--p4c-warnings")...).err; got != warnings {
		t.Errorf("the warnings are %q", got)
	}
}

func TestStopInsideCompilerNamesIt(t *testing.T) {
	for _, command := range []string{"check", "flows", "infer", "derive"} {
		compiler := write(t, t.TempDir(), "p4c-bm2-ss", "#!/bin/sh\ntouch \"$0.started\"\nexec sleep 600\n")
		ctx, cancel := context.WithCancelCause(t.Context())
		go func() {
			for ctx.Err() == nil {
				if _, err := os.Stat(compiler + ".started"); err == nil {
					cancel(errors.New("timed out"))
				}
				time.Sleep(10 * time.Millisecond)
			}
		}()
		got := runIn(ctx, command, "examples/congestion", "--p4c", compiler)
		cancel(nil)
		if got.code != 3 || !strings.Contains(got.out+got.err, "p4c was still compiling examples/congestion/main.p4: timed out") {
			t.Errorf("%s: %+v", command, got)
		}
	}
}
