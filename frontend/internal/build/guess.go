package build

import (
	"regexp"

	"github.com/p4ifc/p4ifc/ir"
)

// constantFragment matches code that starts with a value, as no statement can, and runs on.
var constantFragment = regexp.MustCompile(`^([-(0-9]|true\b|false\b).*\.\.\.$`)

// StartsAtConstant reports whether p4c has placed an assignment at the declaration of a constant.
func StartsAtConstant(origin ir.Origin) bool { return constantFragment.MatchString(origin.Text) }

// Guess returns guess, and records that it stands for an assignment which p4c placed at a constant.
func (b *Builder) Guess(guess, constant ir.Origin) ir.Origin {
	b.Program.Guessed[guess] = constant
	return guess
}
