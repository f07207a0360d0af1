// Package files tells the formats of entry files apart, and loads each as its real loader would.
//
// Not every file has one meaning: simple_switch_CLI and p4-utils differ on blank lines,
// and a tutorials' file may or may not be meant to wipe what came before it. So what is
// loaded is a list of readings, each a switch, and a contract must hold in all of them.
package files

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/commands"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
	"github.com/p4ifc/p4ifc/p4runtime/internal/tutorial"
)

// maxReadings bounds the readings, which each file can multiply.
const maxReadings = 64

// Loader loads files, one after the other, on one switch.
type Loader struct {
	Readings []*server.Server // the first is that of p4-utils, with nothing wiped
	Schema   *p4info.Schema   // may be nil, unless a file is P4Runtime's
	Warnings []source.Warning // beside those of the readings
	Unseen   []string         // what the files cannot show
	// SkipRefused makes what the switch refuses a warning, and no error.
	SkipRefused bool

	refusals []refusal // of the file at hand
}

// Load loads a file, whose format is told from its content. The error has every line that
// the switch refuses, up to one whose effect cannot be foreseen.
func (l *Loader) Load(name string, data []byte) error {
	l.refusals = nil
	if err := l.settle(l.load(name, data)); err != nil {
		return err
	}
	if len(l.Readings) > maxReadings {
		return source.Errorf(source.Pos{File: name}, "the files up to this one can be read in more than %d ways; remove their blank lines", maxReadings)
	}
	return nil
}

func (l *Loader) load(name string, data []byte) error {
	pos := source.Pos{File: name}
	if m, ok := decodeBinaryMessage(name, data); ok {
		return l.loadMessage(m)
	}
	text, err := source.DecodeText(name, data)
	if err != nil {
		return err
	}
	body := skipComments(text)
	word, rest := firstWord(body)
	switch {
	case strings.ContainsFunc(text, isControl):
		return source.Errorf(pos, "this is neither text nor a binary WriteRequest or ReadResponse")
	case body == "":
		l.warnf(pos, "the file has no entries")
		l.unseen(unseenInWrites)
		return nil
	case isTranscript(body):
		return source.Errorf(pos, "this is what simple_switch_CLI printed, as for table_dump; "+
			"pass the commands that filled the switch, or read it with --switch")
	case strings.HasPrefix(body, "{") && !strings.HasPrefix(strings.TrimSpace(text), "{"):
		return source.Errorf(source.At(name, text, strings.LastIndex(text, body)), "this is JSON behind a comment line; JSON has no comments, so remove it")
	case strings.HasPrefix(body, "{") && tutorial.Is(text):
		l.checkEncoding(pos, data, text, "the tutorials' loader fails on it")
		return l.loadTutorial(name, text)
	case strings.HasPrefix(body, "{"), word != "" && strings.IndexAny(rest, "{:<") == 0:
		m, err := decodeTextMessage(name, text, word)
		if err != nil {
			return err
		}
		return l.loadMessage(m)
	}
	l.checkEncoding(pos, data, text, "simple_switch_CLI loses the lines that have it")
	return l.loadCommands(name, text)
}

const unseenInWrites = "entries that were installed earlier, or by another tool"

func (l *Loader) warnf(pos source.Pos, format string, args ...any) {
	l.Warnings = append(l.Warnings, source.Warnf(pos, format, args...))
}

func (l *Loader) unseen(what string) {
	if !slices.Contains(l.Unseen, what) {
		l.Unseen = append(l.Unseen, what)
	}
}

// checkEncoding warns of a file that the real loaders, unlike p4ifc, cannot decode.
func (l *Loader) checkEncoding(pos source.Pos, data []byte, text, effect string) {
	raw := strings.TrimSuffix(string(data), "\x1a")
	if strings.Contains(raw, "\r") {
		raw = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n").Replace(raw)
	}
	what := "an encoding other than UTF-8"
	switch {
	case raw == text:
		return
	case strings.Contains(raw, "\ufeff"):
		what = "a byte-order mark"
	case strings.ReplaceAll(raw, "\r", "\n") == text:
		what = "a carriage return for the end of a line"
	}
	l.warnf(pos, "the file has %s, and %s; the result is for the file saved as plain UTF-8", what, effect)
}

func (l *Loader) loadCommands(name, text string) error {
	l.unseen(unseenInWrites)
	for _, reading := range l.Readings {
		repeating, err := commands.Load(reading.Switch, name, text, l.refused)
		if err != nil {
			return err
		}
		if repeating != nil {
			l.Readings = append(l.Readings, reading.With(repeating))
		}
	}
	return nil
}

func isControl(r rune) bool { return r < ' ' && !strings.ContainsRune("\t\n\r\f\x1a", r) }

// skipComments returns text from its first line that is neither blank nor a comment.
func skipComments(text string) string {
	for text = strings.TrimSpace(text); strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//"); text = strings.TrimSpace(text) {
		_, text, _ = strings.Cut(text, "\n")
	}
	return text
}

// firstWord returns the name with which text starts, and what follows it.
func firstWord(text string) (word, rest string) {
	end := 0
	for end < len(text) && isNameByte(text[end]) {
		end++
	}
	return text[:end], strings.TrimSpace(text[end:])
}

func isNameByte(c byte) bool {
	return c == '_' || c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9'
}

func isTranscript(text string) bool {
	return slices.ContainsFunc([]string{"Obtaining JSON", "Control utility", "RuntimeCmd:", "==========", "TABLE ENTRIES", "Dumping "},
		func(start string) bool { return strings.HasPrefix(text, start) })
}
