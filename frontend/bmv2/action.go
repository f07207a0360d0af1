package bmv2

import (
	"cmp"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// An action is a list of primitives, of which some jump. It is lowered to a graph without
// cycles by always going on at the lowest point that some path has got to. A jump back thus
// lowers its loop once more before anything after the loop, and the paths that leave the
// loop meet again.
//
// Each path knows the fields that hold constants, so a loop with constant bounds unrolls
// exactly. Where paths meet, only what all of them know is kept. Any other loop is unrolled
// up to a bound, past which nothing is proved.
//
// exit does not end an action: it only marks the packet. So a point also says whether that
// has happened, and the action's end then leads to the pipeline's.

type point struct {
	index  int
	exited bool
}

func (p point) compare(q point) int {
	rank := func(p point) int {
		if p.exited {
			return 2*p.index + 1
		}
		return 2 * p.index
	}
	return cmp.Compare(rank(p), rank(q))
}

// waiting is the code of a point that is jumped to, and has not been lowered yet.
type waiting struct {
	node      *build.Node
	constants map[*ir.Slot]ir.Expr
}

type unroller struct {
	*lowerer
	primitives []primitive
	exit, end  *build.Node
	waiting    map[point]*waiting

	loops  map[int]int  // from each jump back to its target
	laps   map[int]int  // by jump back
	folded map[int]bool // the tests whose outcome was known the last time
}

// action emits an action. An exit in it leads to the node exit.
func (l *primitiveLowerer) action(a *action, arguments []number, exit *build.Node) {
	defer l.At(a.origin)()
	l.exprs.arguments = arguments
	u := &unroller{
		lowerer: l.lowerer, primitives: l.withPlaces(a.primitives), exit: exit, end: build.NewNode(a.name),
		waiting: map[point]*waiting{}, loops: map[int]int{}, laps: map[int]int{}, folded: map[int]bool{},
	}
	for i, p := range a.primitives {
		if (p.op == "_jump" || p.op == "_jump_if_zero") && u.target(p) <= i {
			u.loops[i] = u.target(p)
		}
	}
	u.waiting[point{}] = &waiting{node: build.NewNode(a.name), constants: map[*ir.Slot]ir.Expr{}}
	var nodes []*build.Node
	for len(u.waiting) > 0 {
		at := slices.MinFunc(slices.Collect(maps.Keys(u.waiting)), point.compare)
		w := u.waiting[at]
		delete(u.waiting, at)
		l.Constants = w.constants
		w.node.Body = l.Capture(func() { u.run(at) })
		nodes = append(nodes, w.node)
	}
	l.Locked(func() { l.Graph(append(nodes, u.end)) })
	l.exprs.arguments, l.Constants = nil, map[*ir.Slot]ir.Expr{}
}

func (u *unroller) target(jump primitive) int {
	defer u.enter(jump.at, jump.origin)()
	offset, ok := jump.args[len(jump.args)-1].(constant)
	if !ok {
		u.Fail("p4ifc needs the target of a jump to be a constant")
	}
	return min(u.exprs.constant(u.exprs.number(offset), "the target of a jump"), len(u.primitives))
}

// run lowers code until it branches, or gets to a point where others may join it.
func (u *unroller) run(at point) {
	for at.index < len(u.primitives) {
		u.Enter()
		u.Leave()
		next, more := u.step(at)
		if !more {
			return
		}
		for other := range u.waiting {
			if other.compare(next) <= 0 {
				u.jump(next)
				return
			}
		}
		at = next
	}
	if at.exited {
		u.Jump(u.exit)
	} else {
		u.Jump(u.end)
	}
}

// step lowers one primitive, and returns the point after it unless it has branched.
func (u *unroller) step(at point) (next point, more bool) {
	p := u.primitives[at.index]
	defer u.enter(p.at, p.origin)()
	next = point{at.index + 1, at.exited}
	switch p.op {
	case "exit":
		next.exited = true
	case "_jump":
		return u.jumpTarget(at)
	case "_jump_if_zero":
		cond := u.exprs.number(p.args[0]).NotZero()
		v, known := ir.ConstValue(cond)
		u.folded[at.index] = known
		if known && v.IsZero() {
			return u.jumpTarget(at)
		}
		if !known {
			u.If(cond, func() { u.jump(next) }, func() {
				if target, within := u.jumpTarget(at); within {
					u.jump(target)
				}
			})
		}
		return next, known
	default:
		u.track(p)
	}
	return next, true
}

// track lowers a primitive, and notes a constant that it stores if a loop may need it.
func (u *unroller) track(p primitive) {
	body := u.Capture(func() { u.code.primitive(p) })
	u.Append(body...)
	if len(u.loops) == 0 || len(body) != 1 {
		return
	}
	if assign, ok := body[0].(*ir.Assign); ok {
		if _, known := ir.ConstValue(assign.Src); known {
			u.Constants[assign.Dst] = assign.Src
		}
	}
}

// jumpTarget returns where the jump at a point goes, unless that is one lap too many.
func (u *unroller) jumpTarget(at point) (target point, within bool) {
	target = point{u.target(u.primitives[at.index]), at.exited}
	if target.index > at.index {
		return target, true
	}
	limit := build.MaxIterations
	for last, first := range u.loops {
		inside := first >= target.index && last < at.index
		if inside {
			u.laps[last] = 0
		}
		if inside || first <= target.index && last > at.index {
			limit = build.MaxNestedIterations
		}
	}
	if u.folded[target.index] {
		limit = build.MaxKnownIterations
	}
	u.laps[at.index]++
	if u.laps[at.index] > limit {
		u.UnrolledOut(limit)
		return point{}, false
	}
	return target, true
}

func (u *unroller) jump(to point) {
	w := u.waiting[to]
	if w == nil {
		w = &waiting{node: build.NewNode("label"), constants: maps.Clone(u.Constants)}
		u.waiting[to] = w
	}
	maps.DeleteFunc(w.constants, func(slot *ir.Slot, known ir.Expr) bool {
		a, _ := ir.ConstValue(known)
		b, _ := ir.ConstValue(u.Constants[slot])
		return a != b
	})
	u.Jump(w.node)
}
