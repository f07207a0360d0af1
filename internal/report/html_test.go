package report_test

import (
	"context"
	"encoding/json"
	"html"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/report"
)

func TestHTMLIsSelfContained(t *testing.T) {
	for verdict, r := range reports(hostile) {
		out := render(t, r, report.Options{Format: report.HTML})
		for _, bad := range []string{"<script", "<img", "<link", "http://", "https://", "url(", "@import", "ZgotmplZ"} {
			if strings.Contains(out, bad) {
				t.Errorf("%s has %q", verdict, bad)
			}
		}
		if !strings.Contains(out, `<h1 id="verdict">`+strings.Replace(verdict, "never", "leak", 1)+"</h1>") {
			t.Errorf("%s: no verdict in %s", verdict, out)
		}
	}
}

// probe loads a report in a frame, and writes down what the browser has made of it.
const probe = `<iframe src="report.html" width="1100" height="800"></iframe>
<iframe src="report.html" width="360" height="800"></iframe><pre id="facts"></pre><script>
onload = () => {
  const d = frames[0].document, all = s => [...d.querySelectorAll(s)], box = e => e.getBoundingClientRect();
  const cells = all(".diagram .cell");
  facts.textContent = JSON.stringify({
    title: d.title, verdict: d.getElementById("verdict").textContent, program: d.querySelector("dd").textContent,
    injected: all("script, img").length, marks: all(".bits mark").length, steps: all(".listing .step").length,
    acting: all(".station.acts").map(e => e.firstChild.textContent),
    ratio: Math.round(box(cells[0]).width / box(cells[1]).width),
    overflows: d.documentElement.scrollWidth > 1100,
    narrowOverflows: frames[1].document.documentElement.scrollWidth > 360,
    routeSteps: all(".route .outcome").length,
  });
};
</script>`

func TestHTMLInChromium(t *testing.T) {
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on PATH, so the HTML report is not loaded in a browser")
	}
	dir := t.TempDir()
	for name, text := range map[string]string{"probe.html": probe, "report.html": render(t, leak(hostile), report.Options{Format: report.HTML})} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--allow-file-access-from-files",
		"--user-data-dir=" + filepath.Join(dir, "profile"), "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	address := url.URL{Scheme: "file", Path: filepath.Join(dir, "probe.html")}
	dom, err := exec.CommandContext(ctx, chromium, append(args, address.String())...).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(dom), `<pre id="facts">`)
	text, _, _ = strings.Cut(text, "</pre>")
	var facts struct {
		Title, Verdict, Program       string
		Injected, Marks, Steps, Ratio int
		Acting                        []string
		RouteSteps                    int
		Overflows, NarrowOverflows    bool
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(text)), &facts); err != nil {
		t.Fatalf("%v in %s", err, dom)
	}
	if facts.Injected > 0 || facts.Title == "owned" || facts.Program != report.Clean(hostile) {
		t.Errorf("a name did not stay text: %+v", facts)
	}
	// Two bits differ in each of four diagrams, and a field of 32 bits is above one of 8.
	if facts.Verdict != "leak" || facts.Marks != 8 || facts.Ratio != 4 || facts.Steps != 2 ||
		strings.Join(facts.Acting, " ") != "ingress ingress" || facts.RouteSteps != 1 || facts.Overflows || facts.NarrowOverflows {
		t.Errorf("the page is not as it should be: %+v", facts)
	}
}
