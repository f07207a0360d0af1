package bmv2

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/scanner"
)

// The JSON does not record @name annotations, so the program's source is searched for them if it
// is at hand. It is not preprocessed, and may have changed since it was compiled. So what is found
// here only ever refuses a name, and never binds one. An @name whose value only the preprocessor
// knows could be any, so it puts in doubt every header that no quote confirms.

// Source is the text of a P4 file.
type Source struct{ Path, Text string }

// declaration is a header type, or a member of a struct or of a union.
type declaration struct {
	path     string // of its file
	name     string
	compiled string // its @name if it has one, and else its name
}

// declarations has those of some files.
type declarations struct {
	types, members []declaration
	macros         map[string]bool // those that stand for an @name
	unreadable     string          // the path of a file in which a macro gives a declaration its @name
}

// doubtAnnotated lists the headers that the source shows to have another's name, or another's fields.
func (n *names) doubtAnnotated(headers []*header, sources []Source) {
	found := declarations{macros: map[string]bool{}}
	found.scanMacros(sources)
	for _, file := range sources {
		found.scan(file)
	}
	for _, h := range headers {
		if n.locals[h] || h.metadata {
			continue
		}
		_, path := rootOf(h)
		for part := range strings.SplitSeq(withoutIndexes(path), ".") {
			if usurper, ok := found.usurper(part); ok {
				n.doubtWhole(h, fmt.Sprintf("%s gives %s the @name %q, which is the name of another header", usurper.path, usurper.name, part))
			}
		}
		if found.unreadable != "" && !n.confirmed[h] {
			n.doubtWhole(h, fmt.Sprintf("in %s, a macro gives a header or its type an @name, which may be that of another", found.unreadable))
		}
		if first, second, ok := found.merged(h.typ.name); ok {
			n.doubtWhole(h, fmt.Sprintf("in %s, %s and %s have one @name, so p4c compiles them to one type", second.path, first.name, second.name))
		}
	}
}

// usurper returns a member whose @name is the declared name of another member, which is itself renamed.
func (d *declarations) usurper(name string) (declaration, bool) {
	isRenamed := slices.ContainsFunc(d.members, func(m declaration) bool { return m.name == name && m.compiled != name })
	i := slices.IndexFunc(d.members, func(m declaration) bool { return m.name != name && m.compiled == name })
	if !isRenamed || i < 0 {
		return declaration{}, false
	}
	return d.members[i], true
}

// merged returns two header types that are both compiled to one name.
func (d *declarations) merged(name string) (first, second declaration, ok bool) {
	for _, t := range d.types {
		switch {
		case t.compiled != name:
		case first.name == "":
			first = t
		case t.name != first.name:
			return first, t, true
		}
	}
	return first, second, false
}

// definition matches the definition of a macro, with its name and its body.
var definition = regexp.MustCompile(`(?m)^[ \t]*#[ \t]*define[ \t]+(\w+)((?:.*\\\r?\n)*.*)`)

// scanMacros finds the macros that stand for an @name, also by way of other macros.
func (d *declarations) scanMacros(sources []Source) {
	for known := -1; known < len(d.macros); {
		known = len(d.macros)
		for _, file := range sources {
			for _, match := range definition.FindAllStringSubmatch(file.Text, -1) {
				body := tokensOf(match[2])
				usesMacro := slices.ContainsFunc(body, func(token string) bool { return d.macros[token] })
				if !usesMacro && !strings.Contains(strings.Join(body, " "), "@ name (") {
					continue
				}
				d.macros[match[1]] = true
				if slices.Contains(body, "header") || slices.Contains(body, "struct") || slices.Contains(body, "header_union") {
					d.unreadable = file.Path
				}
			}
		}
	}
}

// scan adds the declarations of a file. It passes over all that it does not understand.
func (d *declarations) scan(file Source) {
	const unknown = "?" // stands for an @name that is not a plain string
	tokens := tokensOf(definition.ReplaceAllString(file.Text, ""))
	annotation, inStruct := "", false
	declare := func(name string) declaration {
		if annotation == unknown {
			d.unreadable = file.Path
		}
		if annotation == "" {
			return declaration{file.Path, name, name}
		}
		return declaration{file.Path, name, strings.TrimPrefix(annotation, ".")}
	}
	for i, token := range tokens {
		switch next := tokens[i+1:]; {
		case token == "@" && len(next) > 3 && next[0] == "name" && next[1] == "(":
			annotation = unknown
			if name, err := strconv.Unquote(next[2]); err == nil && next[3] == ")" {
				annotation = name
			}
		case d.macros[token] && inStruct:
			d.unreadable = file.Path
		case d.macros[token]:
			annotation = unknown
		case token == "header" && len(next) > 0:
			d.types = append(d.types, declare(next[0]))
		case token == "struct", token == "header_union":
			inStruct = true
		case token == ";" && inStruct:
			d.members = append(d.members, declare(tokens[i-1]))
			annotation = ""
		case token == "}":
			annotation, inStruct = "", false
		case token == ";", token == "{":
			annotation = ""
		}
	}
}

// tokensOf splits P4 source into tokens, without its comments.
func tokensOf(text string) []string {
	var s scanner.Scanner
	s.Init(strings.NewReader(text))
	s.Mode = scanner.ScanIdents | scanner.ScanStrings | scanner.ScanComments | scanner.SkipComments
	s.Error = func(*scanner.Scanner, string) {}
	var tokens []string
	for s.Scan() != scanner.EOF {
		tokens = append(tokens, s.TokenText())
	}
	return tokens
}
