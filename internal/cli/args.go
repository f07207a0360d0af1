package cli

import (
	"fmt"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"github.com/p4ifc/p4ifc/ir/source"
)

// normalize rewrites arguments as the library wants them: the command, its flags as
// --name=value, and then the operands. The library stops at the first operand, and knows
// nothing of -Idir.
func normalize(app *urfave.App, args []string) ([]string, error) {
	if len(args) == 0 {
		return nil, &usageError{message: "no command: start with 'p4ifc check PROGRAM --policy FILE'"}
	}
	name := args[0]
	switch {
	case isHelp(name):
		name = "help"
	case name == "--version", name == "-version", name == "-v", name == "-V":
		name = "version"
	}
	cmd := app.Command(name)
	if cmd == nil {
		return nil, unknownCommand(app, name)
	}
	flags, operands, err := split(cmd, args[1:])
	switch {
	case slices.ContainsFunc(flags, isHelp):
		return []string{"help", name}, nil
	case err != nil:
		return nil, &usageError{name, err.Error()}
	}
	return slices.Concat([]string{name}, flags, []string{"--"}, operands), nil
}

func isHelp(arg string) bool { return arg == "-h" || arg == "--help" || arg == "-help" }

func unknownCommand(app *urfave.App, name string) error {
	if strings.HasPrefix(name, "-") {
		return &usageError{message: fmt.Sprintf("the command comes before %s, as in 'p4ifc check %s ...'", name, name)}
	}
	var names []string
	for _, cmd := range app.Commands {
		names = append(names, cmd.Name)
	}
	return &usageError{message: fmt.Sprintf("unknown command %q%s", name, source.Suggest(name, names))}
}

// split parts a command's flags from its operands.
func split(cmd *urfave.Command, args []string) (flags, operands []string, err error) {
	given := map[string]bool{}
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		switch {
		case arg == "--":
			return flags, append(operands, args...), nil
		case isHelp(arg):
			return []string{arg}, nil, nil
		case len(arg) < 2 || arg[0] != '-':
			operands = append(operands, arg)
			continue
		}
		flag, value, hasValue, err := findFlag(cmd, arg)
		if err != nil {
			return nil, nil, err
		}
		name := flag.Names()[0]
		switch {
		case hasValue:
		case !flag.TakesValue():
			value = "true"
		case len(args) == 0 || strings.HasPrefix(args[0], "--") && name != "p4c-arg":
			return nil, nil, fmt.Errorf("%s needs a value: %s", dashed(name), synopsis(flag))
		default:
			value, args = args[0], args[1:]
		}
		if value == "" {
			return nil, nil, fmt.Errorf("%s has an empty value", dashed(name))
		}
		if given[name] && flag.TakesValue() && !repeats(flag) && !slices.Contains(overridable, name) {
			return nil, nil, fmt.Errorf("%s is given twice, but takes one value", dashed(name))
		}
		given[name] = true
		flags = append(flags, "--"+name+"="+value)
	}
	return flags, operands, nil
}

// overridable has the flags of which the last counts, as wrappers expect. Dropping a
// first value of any other would check something else than the user meant.
var overridable = []string{"format", "timeout", "memory", "engine"}

func findFlag(cmd *urfave.Command, arg string) (flag urfave.DocGenerationFlag, value string, hasValue bool, err error) {
	name, value, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
	if len(arg) > 2 && (arg[1] == 'I' || arg[1] == 'D') {
		name, value, hasValue = arg[1:2], strings.TrimPrefix(arg[2:], "="), true
	}
	var known []string
	for _, flag := range flagsOf(cmd) {
		if slices.Contains(flag.Names(), name) {
			return flag, value, hasValue, nil
		}
		known = append(known, dashed(flag.Names()[0]))
	}
	return nil, "", false, fmt.Errorf("%s has no flag %s%s", cmd.Name, dashed(name), source.Suggest(dashed(name), known))
}

func flagsOf(cmd *urfave.Command) []urfave.DocGenerationFlag {
	var flags []urfave.DocGenerationFlag
	for _, flag := range cmd.Flags {
		flags = append(flags, flag.(urfave.DocGenerationFlag))
	}
	return flags
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}
