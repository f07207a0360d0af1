package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	urfave "github.com/urfave/cli/v2"
)

// The library stops looking for flags at the first operand, and lets a second value of a
// flag replace the first. This file rewrites a command line into the form that it reads as
// the user meant: the command, each flag as --name=value, "--", and the operands.

var (
	helpSpellings    = []string{"--help", "-help", "-h", "--h"}
	versionSpellings = []string{"--version", "-version", "-v", "-V"}
)

// lastCounts lists the flags of which a later value overrides an earlier one, as wrappers
// expect. To drop the first value of any other would check something else than the user meant.
var lastCounts = []string{"format", "timeout", "memory", "engine"}

// normalize rewrites a command line for the library.
func normalize(root *urfave.App, args []string) ([]string, error) {
	switch {
	case len(args) == 0:
		return nil, nil
	case len(args) > 1 && args[0] == "--" && root.Command(args[1]) != nil:
		return normalize(root, args[1:]) // a wrapper may pass on the "--" that ended its own flags
	case slices.Contains(versionSpellings, args[0]):
		return []string{"version"}, nil
	}
	if isHelp, isSet := readHelpFlag(args[0]); isSet {
		return helpLine(args[1:]), nil
	} else if isHelp {
		return normalize(root, args[1:])
	}
	cmd := root.Command(args[0])
	if cmd == nil {
		return args, nil
	}
	line := commandLine{cmd: cmd, rest: args[1:], given: map[string]bool{}}
	for len(line.rest) > 0 {
		if isHelp, isSet := readHelpFlag(line.rest[0]); isSet {
			return []string{"help", cmd.Name}, nil
		} else if isHelp {
			line.next()
			continue
		}
		if err := line.readArgument(); err != nil {
			return nil, err
		}
	}
	return slices.Concat([]string{cmd.Name}, line.flags, []string{"--"}, line.operands), nil
}

// helpLine rewrites the arguments that follow a leading help flag. Other flags than --man are ignored.
func helpLine(args []string) []string {
	if slices.Contains(args, "--man") {
		return []string{"help", "--man"}
	}
	if len(args) > 0 && args[0] == "--" {
		args = args[1:]
	}
	if len(args) == 0 || isFlag(args[0]) {
		return []string{"help"}
	}
	return []string{"help", "--", args[0]}
}

// readHelpFlag reports whether arg is the help flag, and whether it asks for help. As with any
// boolean flag, --help=true does, and --help=false does not.
func readHelpFlag(arg string) (isHelp, isSet bool) {
	spelling, value, hasValue := strings.Cut(strings.TrimSpace(arg), "=")
	if !slices.Contains(helpSpellings, spelling) {
		return false, false
	}
	if !hasValue {
		return true, true
	}
	isSet, err := strconv.ParseBool(value)
	return err == nil, isSet
}

// isFlag reports whether arg is a flag or "--". A lone dash and a word such as -1.p4 are operands.
// Spaces around a flag do not count, since a stray backslash in a script leaves one there.
func isFlag(arg string) bool {
	name, hasDash := strings.CutPrefix(strings.TrimSpace(arg), "-")
	first, _ := utf8.DecodeRuneInString(name)
	return hasDash && (first == '-' || unicode.IsLetter(first))
}

// commandLine sorts the arguments of one command into flags and operands.
type commandLine struct {
	cmd             *urfave.Command
	rest            []string // not yet read
	flags, operands []string
	given           map[string]bool // the flags that have a value so far
}

func (l *commandLine) next() string {
	arg := l.rest[0]
	l.rest = l.rest[1:]
	return arg
}

func (l *commandLine) errorf(format string, args ...any) error {
	return &usageError{l.cmd.Name, fmt.Sprintf(format, args...)}
}

// readArgument reads an operand, or a flag with its value.
func (l *commandLine) readArgument() error {
	arg := l.next()
	if !isFlag(arg) {
		l.operands = append(l.operands, arg)
		return nil
	}
	arg = strings.TrimLeftFunc(arg, unicode.IsSpace)
	if len(arg) > 2 && (arg[:2] == "-I" || arg[:2] == "-D") {
		// As for a C compiler, the value may follow the letter at once.
		arg = arg[:2] + "=" + strings.TrimPrefix(arg[2:], "=")
	}
	spelling, value, hasValue := strings.Cut(arg, "=")
	spelling = strings.TrimSpace(spelling)
	flag := flagOf(l.cmd, spelling)
	switch {
	case spelling == "--" && !hasValue:
		l.operands = append(l.operands, l.rest...)
		l.rest = nil
	case flag != nil && !flag.TakesValue() && value == "":
		l.flags = append(l.flags, spelling) // --stats= means --stats
	case flag == nil || !flag.TakesValue():
		l.flags = append(l.flags, arg)
	case hasValue:
		return l.set(flag, value)
	case len(l.rest) == 0:
		return l.errorf("%s needs a value", spelling)
	case strings.HasPrefix(l.rest[0], "--") && flag.Names()[0] != "p4c-arg":
		return l.errorf("%s needs a value before %s", spelling, l.rest[0])
	default:
		return l.set(flag, l.next())
	}
	return nil
}

func (l *commandLine) set(flag urfave.Flag, value string) error {
	name := flag.Names()[0]
	_, isList := flag.(*urfave.StringSliceFlag)
	if value == "" {
		return l.errorf("the value of %s may not be empty", dashed(name))
	}
	if l.given[name] && !isList && !slices.Contains(lastCounts, name) {
		return l.errorf("%s is given twice, but takes one value", dashed(name))
	}
	l.given[name] = true
	l.flags = append(l.flags, "--"+name+"="+value)
	return nil
}

// flagOf returns the flag that arg names, without a value, or nil.
func flagOf(cmd *urfave.Command, arg string) urfave.DocGenerationFlag {
	name, hasDash := strings.CutPrefix(arg, "-")
	name = strings.TrimPrefix(name, "-")
	for _, flag := range cmd.Flags {
		if hasDash && slices.Contains(flag.Names(), name) {
			return flag.(urfave.DocGenerationFlag)
		}
	}
	return nil
}

// dashed spells a flag's name as the help does.
func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}
