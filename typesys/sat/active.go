package sat

// The justification frontier (justify.go) decides only operands of needed gates, from the goals down.
// That finds most models with few conflicts, but a refutation of arithmetic has to branch in the
// middle of an adder. So once a question has turned out hard, the frontier alternates with VSIDS,
// which decides the gates of recent conflicts wherever they are. This affects only the running time.

const (
	// recently is the least activity that counts as recent, as a share of what the latest conflict added.
	recently = 1e-8
	// turnRestarts is for how many restarts each of the two ways has its turn.
	turnRestarts = 3
)

// isActiveTurn reports whether active gates come first after some restarts.
func isActiveTurn(restarts int) bool { return restarts > 0 && (restarts-1)/turnRestarts%2 == 0 }

// active has the gates of recent conflicts that may have no value.
type active struct {
	first bool // they come before the frontier
	queue heap
}

func (e *engine) isRecent(activity float64) bool { return activity > recently*e.analysis.bump }

// offer is told of a gate that has lost its value.
func (e *engine) offer(id uint32) {
	if n := &e.nodes[id]; !n.offered && e.isRecent(n.activity) {
		n.offered = true
		e.active.queue.push(candidate{n.activity, id})
	}
}

// preferActive starts or ends the preference for active gates, and forgets those so far.
func (e *engine) preferActive(first bool) {
	for _, c := range e.active.queue {
		e.nodes[c.gate].offered = false
	}
	e.active = active{first: first, queue: e.active.queue[:0]}
}

// mostActive returns a literal to try, with the value that it had last, if a recent gate has none.
func (e *engine) mostActive() (a Lit, found bool) {
	for len(e.active.queue) > 0 && e.isRecent(e.active.queue[0].activity) {
		e.work += popWork
		id := e.active.queue.pop().gate
		e.nodes[id].offered = false
		if a := Lit(id) << 1; e.values[a] == unknown {
			return e.guessed(a), true
		}
	}
	return False, false
}
