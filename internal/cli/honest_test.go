package cli_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

const honest = "internal/cli/testdata/honest/"

// eachReport tests what check prints for the program in honest, as written and as compiled.
func eachReport(t *testing.T, test func(t *testing.T, report string), policy string, flags ...string) {
	t.Helper()
	for _, form := range []string{"main.ir.json.gz", "main.bmv2.json.gz"} {
		t.Run(form, func(t *testing.T) {
			test(t, run(t, 1, append([]string{"check", honest + form, "--policy", honest + policy}, flags...)...).out)
		})
	}
}

// says returns a test that a report matches each pattern, however its lines are wrapped.
func says(patterns ...string) func(*testing.T, string) {
	return func(t *testing.T, report string) {
		t.Helper()
		for _, pattern := range patterns {
			if !regexp.MustCompile(pattern).MatchString(strings.Join(strings.Fields(report), " ")) {
				t.Errorf("nothing matches %q in:\n%s", pattern, report)
			}
		}
	}
}

func TestRouteSpeaksAsTheSourceDoes(t *testing.T) {
	eachReport(t, func(t *testing.T, report string) {
		says(`hdr.base.delta -4 `, `hdr.base.delta is -4`, `hdr.base.src_count is 1000`)(t, report)
		if strings.Contains(report, "hasReturned") || strings.Contains(report, "hasExited") {
			t.Errorf("a variable of p4c's is named in:\n%s", report)
		}
	}, "return.ifc")
}

func TestRouteHasTheTestOfState(t *testing.T) {
	eachReport(t, says(`reads 7`, `left is 7`), "state.ifc")
}

func TestRouteNamesTheEntryToMend(t *testing.T) {
	eachReport(t, says(
		`\(never "routed"\), through the entry at \S*/commands:2\b`,
		`hit: forward\(port=9\), which undoes the drop, installed at \S*/commands:4\b`,
	), "entry.ifc", "--entries", honest+"commands")
}

func TestHeadlineSaysThatAContractCouldHelp(t *testing.T) {
	eachReport(t, says(`\(never "routed"\), given .* I.hops, which a contract could rule out`), "entry.ifc")
	eachReport(t, says(`\(never "screened"\) packet in`), "return.ifc")
}

func TestRouteFitsTheTerminal(t *testing.T) {
	eachReport(t, func(t *testing.T, report string) {
		_, route, _ := strings.Cut(report, "  route\n")
		route, _, _ = strings.Cut(route, "\n\n")
		says(`hit: via`)(t, route)
		for line := range strings.Lines(route) {
			if utf8.RuneCountInString(line) > 120+len("\n") {
				t.Errorf("too wide: %s", line)
			}
		}
	}, "entry.ifc", "--entries", honest+"commands")
}

func TestHTMLMarksTheLineInTheHeadline(t *testing.T) {
	page := run(t, 1, "check", "examples/congestion-bug/main.ir.json.gz", "--policy", "examples/congestion-bug/policy.ifc", "--format", "html").out
	says(`<div class="station[^"]* blamed">ingress`, `<tr class="step blamed">.{0,80}"number">79<`)(t, page)
	page = run(t, 1, "check", honest+"main.ir.json.gz", "--policy", honest+"entry.ifc", "--entries", honest+"commands", "--format", "html").out
	says(`<tr class="step blamed">.{0,100}routes.apply`)(t, page)
}

// A packet of zeros has every tag, and so is what the solver finds first.
func TestWitnessHasTheFewestHeaders(t *testing.T) {
	eachReport(t, says(`states start > parse_body > accept`), "return.ifc")
}

func TestStaleChecksumWarns(t *testing.T) {
	const hidden = "input { hdr.ipv4.srcAddr : high; } output wire { packet : low; hdr.ipv4.srcAddr : high; %s }"
	// This program has IPv4 and TCP, and computes the checksum of IPv4 alone.
	for alsoHidden, want := range map[string]bool{"hdr.ipv4.hdrChecksum : high;": true, "hdr.ipv4.hdrChecksum, hdr.tcp.checksum : high;": false} {
		policy := write(t, t.TempDir(), "policy.ifc", "assume standard_metadata.ingress_port == 3; table check_ports { otherwise -> NoAction(); }"+
			fmt.Sprintf(hidden, alsoHidden))
		got := run(t, 0, "check", "examples/firewall", "--policy", policy)
		if strings.Contains(got.err, "the sender computes hdr.tcp.checksum over this secret, and that checksum can show") != want {
			t.Errorf("with %s the warnings are: %s", alsoHidden, got.err)
		}
	}
}
