// Package source holds what every reader of a user's file shares: positions,
// positioned errors and warnings, text decoding and spelling suggestions.
package source

import (
	"fmt"
	"strconv"
)

// Pos is a place in a file. Line and Column count from 1, and are 0 where unknown.
type Pos struct {
	File         string
	Line, Column int
}

// IsValid reports whether p names a file.
func (p Pos) IsValid() bool { return p.File != "" }

// String returns file:line:column, without the parts that are unknown.
func (p Pos) String() string {
	s := p.File
	if p.Line > 0 {
		s += ":" + strconv.Itoa(p.Line)
		if p.Column > 0 {
			s += ":" + strconv.Itoa(p.Column)
		}
	}
	return s
}

// Error is a fault in a user's input.
type Error struct {
	Pos Pos
	Msg string
}

// Errorf returns an *Error at pos.
func Errorf(pos Pos, format string, args ...any) error {
	return &Error{Pos: pos, Msg: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string { return prefixed(e.Pos, e.Msg) }

// Warning is something that a user should know, and that does not stop the work.
type Warning struct {
	Pos Pos
	Msg string
}

// Warnf returns a Warning at pos.
func Warnf(pos Pos, format string, args ...any) Warning {
	return Warning{Pos: pos, Msg: fmt.Sprintf(format, args...)}
}

func (w Warning) String() string { return prefixed(w.Pos, w.Msg) }

func prefixed(pos Pos, msg string) string {
	if !pos.IsValid() {
		return msg
	}
	return pos.String() + ": " + msg
}
