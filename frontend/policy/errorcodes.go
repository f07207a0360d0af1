package policy

import (
	"maps"
	"math/big"
	"slices"
	"strings"
)

// The program's errors are constants that every policy has, as error.NAME. Their numbers differ
// from program to program, and from compiler to compiler.

const (
	errorPrefix = "error."
	errorBits   = 32
)

func isErrorName(text string) bool { return strings.HasPrefix(text, errorPrefix) }

// errorConstant returns the constant that n, which is error.NAME, stands for.
func (r *resolver) errorConstant(n name) *constant {
	var known []string
	for _, code := range slices.Sorted(maps.Keys(r.prog.Errors)) {
		text := errorPrefix + r.prog.Errors[code]
		if text == n.text {
			lit := &literal{node: n.node, n: new(big.Int).SetUint64(code), width: errorBits, sort: "an error"}
			return &constant{constDecl: constDecl{name: n, set: []item{{node: n.node, a: lit}}}}
		}
		known = append(known, text)
	}
	fail(n.pos, "the program has no %s%s", n, hint(n.text, known, "it has"))
	return nil
}
