package load

// p4c places "meta.kind = KIND_IPV4;" at the declaration of the constant, and the front ends
// can only guess where the assignment is: see ir.Program.Guessed. The source, if it is at
// hand, can tell: the declaration gives the constant's name, and few lines store that
// constant in a field of that name.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// IsGuessed reports whether an origin is only a front end's guess.
func (l *Loaded) IsGuessed(origin ir.Origin) bool { return l.constantOf(origin).Pos.IsValid() }

func (l *Loaded) constantOf(guess ir.Origin) ir.Origin {
	if l.Written == nil {
		return l.Guessed[guess]
	}
	return cmp.Or(l.Guessed[guess], l.Written.Guessed[guess])
}

// Sources finds lines in the source files of a program. It reads each file once.
type Sources struct {
	loaded *Loaded
	files  map[string]*sourceFile
	names  []string // as the compiler gave them
}

type sourceFile struct {
	lines  []string
	tokens [][]string
}

// Sources returns the source files of l.
func (l *Loaded) Sources() *Sources { return &Sources{loaded: l, files: map[string]*sourceFile{}} }

// file returns the first file that may be the one which the compiler called name.
func (s *Sources) file(name string) *sourceFile {
	if s.files[name] == nil {
		s.files[name] = &sourceFile{}
		for _, path := range whereabouts(s.loaded.Path, name) {
			if lines, ok := readLines(path); ok {
				s.files[name] = &sourceFile{lines, tokenize(lines)}
				break
			}
		}
	}
	return s.files[name]
}

// Assignment returns the assignment for which a front end has guessed an origin.
func (s *Sources) Assignment(guess ir.Origin) (found ir.Origin, ok bool) {
	constants := s.declaredAt(s.loaded.constantOf(guess))
	if len(constants) == 0 {
		return ir.Origin{}, false
	}
	target, _, _ := strings.Cut(guess.Text, " = ")
	field := target[strings.LastIndexByte(target, '.')+1:]
	storesField := func(name string) bool { return isSpeltAs(field, name) }
	if near := s.assignments(guess.Pos.File, constants, storesField); len(near) > 0 {
		// Of two that are as near, the later one is likelier.
		slices.Reverse(near)
		distance := func(o ir.Origin) int { return max(o.Pos.Line-guess.Pos.Line, guess.Pos.Line-o.Pos.Line) }
		return slices.MinFunc(near, func(a, b ir.Origin) int { return distance(a) - distance(b) }), true
	}
	// An inlined control may be in another file, and know the field by another name.
	for _, stores := range []func(string) bool{storesField, func(string) bool { return true }} {
		var all []ir.Origin
		for _, name := range s.fileNames() {
			all = append(all, s.assignments(name, constants, stores)...)
		}
		if len(all) == 1 {
			return all[0], true
		}
	}
	return ir.Origin{}, false
}

// isSpeltAs reports whether p4c may have made the name of a field of one in the source, by
// putting a number after it or flattening a struct around it.
func isSpeltAs(field, name string) bool {
	bare := func(s string) string { return strings.TrimRight(s, "_0123456789") }
	return field == name || strings.HasSuffix("_"+bare(field), "_"+bare(name))
}

// declaredAt returns the names on a line to which the value in a fragment is given.
func (s *Sources) declaredAt(value ir.Origin) []string {
	file, fragment := s.file(value.Pos.File), fragmentTokens(value.Text)
	if value.Pos.Line < 1 || value.Pos.Line > len(file.tokens) || len(fragment) == 0 {
		return nil
	}
	var names []string
	line := file.tokens[value.Pos.Line-1]
	for i := 1; i+1 < len(line); i++ {
		if line[i] == "=" && (line[i+1] == fragment[0] || !slices.Contains(line[i+1:], "=") && names == nil) {
			names = append(names, line[i-1])
		}
	}
	return names
}

// assignments returns the statements of a file that store one of some constants in a fitting variable.
func (s *Sources) assignments(name string, constants []string, fits func(variable string) bool) []ir.Origin {
	var found []ir.Origin
	file := s.file(name)
	for n, line := range file.tokens {
		for i := 1; i+1 < len(line); i++ {
			isAssignment := line[i] == "=" && line[i+1] != "=" && isWord(line[i-1][0]) && line[0] != "const"
			if !isAssignment || !fits(line[i-1]) {
				continue
			}
			value := line[i+1:]
			if end := slices.Index(value, ";"); end >= 0 {
				value = value[:end]
			}
			// The members of an enum look like assignments, but for their commas.
			if comma := slices.Index(value, ","); comma >= 0 && !slices.Contains(value[:comma], "(") {
				continue
			}
			if slices.ContainsFunc(value, func(token string) bool { return slices.Contains(constants, token) }) {
				text := strings.TrimLeft(file.lines[n], " \t")
				pos := source.Pos{File: name, Line: n + 1, Column: len(file.lines[n]) - len(text) + 1}
				code, _, _ := strings.Cut(text, "//")
				found = append(found, ir.Origin{Pos: pos, Text: strings.TrimSuffix(strings.TrimSpace(code), ";")})
				break
			}
		}
	}
	return found
}

func (s *Sources) fileNames() []string {
	if s.names == nil {
		s.loaded.Walk(func(stmt ir.Stmt) {
			if pos := stmt.Source().Pos; pos.Line > 0 && !slices.Contains(s.names, pos.File) {
				s.names = append(s.names, pos.File)
			}
		})
	}
	return s.names
}

// adoptGuesses gives the compiled form the dump's guesses, which are better.
func adoptGuesses(compiled, written *ir.Program) {
	if len(compiled.Guessed) == 0 {
		return
	}
	better := guessedOrigins(written)
	for description, own := range guessedOrigins(compiled) {
		lines := better[description]
		isOneLine := len(lines) > 0 && !slices.ContainsFunc(lines, func(o *ir.Origin) bool { return *o != *lines[0] })
		for i, origin := range own {
			if isOneLine {
				*origin = *lines[0]
			} else if len(lines) == len(own) {
				*origin = *lines[i]
			}
		}
	}
}

func guessedOrigins(prog *ir.Program) origins {
	found := origins{}
	prog.Walk(func(s ir.Stmt) {
		if assign, ok := s.(*ir.Assign); ok {
			if constant, isGuessed := prog.Guessed[assign.Origin]; isGuessed {
				found.add(assign.Dst.Name+" "+constant.Pos.String(), &assign.Origin)
			}
		}
	})
	return found
}
