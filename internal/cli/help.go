package cli

import (
	"bytes"
	"fmt"
	"runtime/debug"
	"strings"
	"text/tabwriter"

	urfave "github.com/urfave/cli/v2"
)

// version is set by the linker in a release.
var version string

func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return strings.Trim(info.Main.Version, "()")
	}
	return "devel"
}

func (s *invocation) version(*urfave.Context) error {
	_, err := fmt.Fprintln(s.Out, "p4ifc", currentVersion())
	return err
}

func (s *invocation) help(c *urfave.Context) error {
	var buf bytes.Buffer
	w := tabwriter.NewWriter(&buf, 0, 0, 2, ' ', 0)
	if !c.Args().Present() {
		overview(w, c.App)
	} else if cmd := c.App.Command(c.Args().First()); cmd != nil {
		describe(w, cmd)
	} else {
		return unknownCommand(c.App, c.Args().First())
	}
	if err := w.Flush(); err != nil {
		return err
	}
	_, err := s.Out.Write(buf.Bytes())
	return err
}

func overview(w *tabwriter.Writer, app *urfave.App) {
	fmt.Fprint(w, "p4ifc proves that a P4 program keeps its secrets, or shows two packets that give one away.\n\n")
	fmt.Fprint(w, "Usage: p4ifc COMMAND PROGRAM [FLAG...]\n\nCommands:\n")
	for _, cmd := range app.Commands {
		fmt.Fprintf(w, "  %s\t%s\n", cmd.Name, cmd.Usage)
	}
	fmt.Fprint(w, `
Examples:
  p4ifc init main.p4 > policy.ifc
  p4ifc check main.p4 --policy policy.ifc
  p4ifc audit main.p4 --policy policy.ifc --switch localhost:9559

Exit codes: 0 secure or all holds, 1 leak or violation, 2 bad usage or input, 3 unknown.
'p4ifc help COMMAND' lists a command's flags.
`)
}

func describe(w *tabwriter.Writer, cmd *urfave.Command) {
	usage := strings.TrimSpace(cmd.Name + " " + cmd.ArgsUsage)
	if len(cmd.Flags) > 0 {
		usage += " [FLAG...]"
	}
	fmt.Fprintf(w, "Usage: p4ifc %s\n\n%s%s.\n", usage, strings.ToUpper(cmd.Usage[:1]), cmd.Usage[1:])
	if cmd.Description != "" {
		fmt.Fprintf(w, "\n%s\n", cmd.Description)
	}
	if len(cmd.Flags) > 0 {
		fmt.Fprint(w, "\nFlags:\n")
	}
	for _, flag := range flagsOf(cmd) {
		note := ""
		if repeats(flag) && (flag.Names()[0] != "switch" || cmd.Name != "check") {
			note = "; may repeat"
		}
		fmt.Fprintf(w, "  %s\t%s%s\n", synopsis(flag), meaning(flag), note)
	}
	fmt.Fprintf(w, "\nExamples:\n  %s\n", strings.ReplaceAll(cmd.UsageText, "\n", "\n  "))
}

// synopsis returns a flag as it is typed: "--output, -o FILE".
func synopsis(flag urfave.DocGenerationFlag) string {
	var names []string
	for _, name := range flag.Names() {
		names = append(names, dashed(name))
	}
	return strings.TrimSpace(strings.Join(names, ", ") + " " + placeholder(flag))
}

func placeholder(flag urfave.DocGenerationFlag) string {
	_, rest, _ := strings.Cut(flag.GetUsage(), "`")
	name, _, _ := strings.Cut(rest, "`")
	return name
}

func meaning(flag urfave.DocGenerationFlag) string {
	return strings.ReplaceAll(flag.GetUsage(), "`", "")
}
