package sat

// heap has the most active candidate first. It is written out, as container/heap boxes each element.
type heap []candidate

// candidate is a gate, with the activity that counted for it when it got into a heap.
type candidate struct {
	activity float64
	gate     uint32
}

func (c candidate) before(d candidate) bool {
	return c.activity > d.activity || c.activity == d.activity && c.gate > d.gate
}

// popWork is the effort of one pop.
const popWork = 3

func (h *heap) push(c candidate) {
	*h = append(*h, c)
	queue := *h
	at := len(queue) - 1
	for ; at > 0 && c.before(queue[(at-1)/2]); at = (at - 1) / 2 {
		queue[at] = queue[(at-1)/2]
	}
	queue[at] = c
}

func (h *heap) pop() candidate {
	queue := *h
	top, last := queue[0], queue[len(queue)-1]
	queue = queue[:len(queue)-1]
	*h = queue
	at := 0
	for child := 1; child < len(queue); child = 2*at + 1 {
		if child+1 < len(queue) && queue[child+1].before(queue[child]) {
			child++
		}
		if !queue[child].before(last) {
			break
		}
		queue[at], at = queue[child], child
	}
	if at < len(queue) {
		queue[at] = last
	}
	return top
}
