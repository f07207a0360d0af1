package encode_test

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// exhaustive is a referee that tries every assignment. It objects to all formulas, so that a test
// sees that it was asked, and says whether one has a model.
type exhaustive struct{}

var (
	errHasModel = errors.New("the formula has a model")
	errNoModel  = errors.New("the formula has no model")
)

func (exhaustive) Confirm(formula func(io.Writer) error) error {
	var text strings.Builder
	if err := formula(&text); err != nil {
		return err
	}
	lines := strings.Split(strings.TrimSpace(text.String()), "\n")
	variables, err := strconv.Atoi(strings.Fields(lines[0])[2])
	if err != nil {
		return err
	}
	for assignment := range 1 << variables {
		holds := func(word string) bool {
			literal, _ := strconv.Atoi(word)
			return literal != 0 && (assignment>>(max(literal, -literal)-1)&1 == 1) == (literal > 0)
		}
		if !slices.ContainsFunc(lines[1:], func(clause string) bool { return !slices.ContainsFunc(strings.Fields(clause), holds) }) {
			return errHasModel
		}
	}
	return errNoModel
}

// The constraints, the given term and the way contradict each other only all three together.
func TestRefereeGetsTheWholeQuestion(t *testing.T) {
	e := encode.New(&encode.Question{Gates: 1000, Referee: exhaustive{}}, encode.Bounds{}, nil)
	b := e.B
	x, y := b.Var(1), b.Var(1)
	e.Require(b.Implies(x, y))
	for name, tc := range map[string]struct {
		way      *term.Term
		possible bool
		err      error
	}{
		"a refutation":               {b.Not(y), false, errNoModel},
		"a model needs no referee":   {y, true, nil},
		"nor does what is plainly 0": {b.False, false, nil},
	} {
		if possible, err := e.Possible(t.Context(), x, tc.way); possible != tc.possible || !errors.Is(err, tc.err) {
			t.Errorf("%s: got %v and the error %v", name, possible, err)
		}
	}
}
