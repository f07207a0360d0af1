package report_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/p4runtime"
)

func TestSARIFStaysWithinWhatGitHubTakes(t *testing.T) {
	for violations, omitted := range map[int]int64{25000: 0, 25003: 3} {
		audit := &report.Audit{Program: "main.p4"}
		for i := range violations {
			audit.Violations = append(audit.Violations, report.Violation{Violation: p4runtime.Violation{Entry: strconv.Itoa(i)}})
		}
		run := gjson.Get(render(t, audit, report.Options{Format: report.SARIF}), "runs.0")
		if n := run.Get("results.#").Int(); n != 25000 {
			t.Errorf("%d violations give %d results", violations, n)
		}
		if n := run.Get("properties.omittedResults").Int(); n != omitted {
			t.Errorf("of %d violations, %d are counted as left out", violations, n)
		}
		notes := run.Get("invocations.0.toolExecutionNotifications").Raw
		if says := strings.Contains(notes, fmt.Sprintf("%d of %d results are left out", omitted, violations)); says != (omitted > 0) {
			t.Errorf("%d violations give the notifications %s", violations, notes)
		}
	}
}

func TestSARIFRulesHaveWhatGitHubShows(t *testing.T) {
	rules := gjson.Get(render(t, &report.Audit{}, report.Options{Format: report.SARIF}), "runs.0.tool.driver.rules").Array()
	if len(rules) == 0 {
		t.Fatal("no rules")
	}
	for _, rule := range rules {
		severity := rule.Get("properties.security-severity")
		isRanked := severity.Type == gjson.String && 0 < severity.Float() && severity.Float() <= 10
		if !isRanked || rule.Get("fullDescription.text").Str == "" || rule.Get("help.text").Str == "" {
			t.Errorf("incomplete rule: %s", rule.Raw)
		}
	}
}
