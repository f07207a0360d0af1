package cli

import (
	"io"
	"strings"
	"text/template"

	urfave "github.com/urfave/cli/v2"
)

// manPage is the help of every command, in roff. The library's own page leaves out the
// commands' descriptions and operands.
const manPage = `.TH P4IFC 1 "" "p4ifc {{roff version}}" "User Commands"
.nh
.ad l
.SH NAME
p4ifc \- prove that a P4 program keeps its secrets
.SH SYNOPSIS
.B p4ifc
.I COMMAND PROGRAM
.RI [ FLAG ...]
.SH DESCRIPTION
p4ifc proves that a P4 program for BMv2's v1model keeps the secrets that a policy names,
or shows two packets that give one away.
Flags go before or after PROGRAM, and \-\- ends them.
.SH COMMANDS
{{- range .VisibleCommands}}
.SS "p4ifc {{.Name}}{{with .ArgsUsage}} {{roff .}}{{end}}"
{{roff .Usage}}
{{- with .Description}}
.PP
{{roff .}}
{{- end}}
{{- range .VisibleFlags}}
.TP
{{flag .String}}
{{- end}}
.PP
Examples:
.RS
{{lines .UsageText}}
.RE
{{- end}}
.SH "EXIT STATUS"
.TP
.B 0
The policy is proved, or all holds.
.TP
.B 1
There is a leak or a violation.
.TP
.B 2
The usage or the input is bad.
.TP
.B 3
The answer is unknown.
.SH "SEE ALSO"
The manual is in /usr/share/doc/p4ifc/docs, and starts with tutorial.md.
Examples are in /usr/share/p4ifc/examples.
`

func writeManPage(w io.Writer, root *urfave.App) error {
	page := template.New("p4ifc.1").Funcs(template.FuncMap{
		"version": currentVersion,
		"roff":    roff,
		"lines":   func(text string) string { return strings.ReplaceAll(roff(text), "\n", "\n.br\n") },
		"flag": func(help string) string {
			names, usage, _ := strings.Cut(help, "\t")
			return `\fB` + roff(names) + `\fR` + "\n" + roff(usage)
		},
	})
	return template.Must(page.Parse(manPage)).Execute(w, root)
}

// roff escapes text. A line that starts with a dot or a quote would be taken for a request.
func roff(text string) string {
	return `\&` + strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "\n\n", "\n.PP\n\\&", "\n", "\n\\&").Replace(text)
}
