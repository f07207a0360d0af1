package cli

import urfave "github.com/urfave/cli/v2"

const rootHelp = `p4ifc proves that a P4 program keeps its secrets, or shows two packets that give one away.

Usage: p4ifc COMMAND PROGRAM [FLAG...]

Commands:{{range .VisibleCommands}}
  {{.Name}}{{"\t"}}{{.Usage}}{{end}}

Examples:
  p4ifc flows main.p4
  p4ifc init main.p4 > policy.ifc
  p4ifc check main.p4 --policy policy.ifc
  p4ifc audit main.p4 --policy policy.ifc --switch localhost:9559

Exit codes: 0 secure or all holds, 1 leak or violation, 2 bad usage or input, 3 unknown.
'p4ifc help COMMAND' lists a command's flags.
`

const commandHelp = `Usage: p4ifc {{.Name}} {{with .ArgsUsage}}{{.}} {{end}}[FLAG...]
  {{.Usage}}
{{with .Description}}
{{.}}
{{end}}
Flags:{{range .VisibleFlags}}
  {{.String}}{{end}}
  --help, -h{{"\t"}}show help

Examples:
{{indent 2 .UsageText}}
`

func (s *invocation) helpCommand() *urfave.Command {
	return &urfave.Command{
		Name: "help", Aliases: []string{"h"}, Usage: "list the commands, or the flags of one", ArgsUsage: "[COMMAND]",
		UsageText: "p4ifc help check\np4ifc help --man | man -l -",
		Flags:     []urfave.Flag{boolFlag("man", "print the help of every command as a manual page")},
		Action:    s.help,
	}
}

func (s *invocation) help(c *urfave.Context) error {
	if c.Bool("man") {
		return writeManPage(s.Out, c.App)
	}
	return s.printHelp(c.App, c.Args().First())
}

// printHelp prints the help of the named command, or the list of commands if the name is empty.
func (s *invocation) printHelp(root *urfave.App, name string) error {
	if name == "" {
		urfave.HelpPrinter(s.Out, rootHelp, root)
		return nil
	}
	cmd := root.Command(name)
	if cmd == nil {
		return unknownCommand(root, name)
	}
	urfave.HelpPrinter(s.Out, commandHelp, cmd)
	return nil
}
