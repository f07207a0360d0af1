package guard_test

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/audit"
	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	e "github.com/p4ifc/p4ifc/p4runtime/internal/edgetest"
	"github.com/p4ifc/p4ifc/p4runtime/internal/guard"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// This file runs generated sequences of good and bad writes from two clients, against the model's
// server here and against the real switch in real_test.go.

func pick[T any](random *rand.Rand, options ...T) T { return options[random.IntN(len(options))] }

// drawUpdate draws from few keys, so that updates often meet.
func drawUpdate(random *rand.Rand) *p4v1.Update {
	prefix := pick(random, anywhere, "192.0.0.0/8", e.Inside, e.Inside, "192.168.0.0/17", "192.168.128.0/17", "192.168.1.0/24", "10.0.0.0/8")
	port := func() byte { return pick[byte](random, 1, 2, 9, 12) }
	id := func() uint32 { return pick[uint32](random, 1, 2, 3) }
	action := pick(random, e.Forward(port()), e.Forward(12), e.Forward(1), e.Drop())
	kind := pick(random, e.Insert, e.Insert, e.Modify, e.Delete)
	switch random.IntN(12) {
	case 0, 1, 2:
		return kind(e.Rule(prefix, 1+random.Int32N(2), pick(random, action, action, e.Mirror())))
	case 3, 4, 5:
		return kind(e.Route(prefix, pick(random, e.ToMember(id()), e.ToGroup(id()))))
	case 6, 7:
		return kind(e.Member(id(), action))
	case 8:
		return kind(e.Group(id(), pick(random, []uint32{id()}, []uint32{id()}, []uint32{1, 2}, []uint32{2, 3}, nil)...))
	case 9:
		return e.Modify(pick(random, e.Default(e.ACLID, action), e.Default(e.BridgeID, pick(random, action, e.Flood(1)))))
	case 10:
		return kind(e.Host(uint64(id()), pick(random, action, e.Flood(1))))
	}
	return kind(pick(random, e.Multicast(port(), port()), e.Session(pick[byte](random, 9, 9, 12))))
}

// saboteur stands before a switch, and takes the liberties that P4Runtime allows a server: it runs
// the updates of a request in any order, refuses some, and sometimes loses its answer.
type saboteur struct {
	p4v1.UnimplementedP4RuntimeServer
	sw p4v1.P4RuntimeClient

	mu     sync.Mutex
	random *rand.Rand
}

func (s *saboteur) Write(ctx context.Context, req *p4v1.WriteRequest) (*p4v1.WriteResponse, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	each := make([]*p4v1.Error, len(req.GetUpdates()))
	for _, i := range s.random.Perm(len(each)) {
		each[i] = &p4v1.Error{CanonicalCode: int32(codes.ResourceExhausted)}
		if s.random.IntN(10) == 0 {
			continue
		}
		_, err := s.sw.Write(ctx, &p4v1.WriteRequest{Updates: req.GetUpdates()[i : i+1]})
		if each[i] = (&p4v1.Error{}); len(errorsOf(err)) == 1 {
			each[i] = errorsOf(err)[0]
		} else if err != nil {
			return nil, err
		}
	}
	if s.random.IntN(30) == 0 {
		return nil, status.Error(codes.Unavailable, "the answer is lost")
	}
	return &p4v1.WriteResponse{}, errorOfEach(each)
}

func (s *saboteur) GetForwardingPipelineConfig(ctx context.Context, req *p4v1.GetForwardingPipelineConfigRequest) (*p4v1.GetForwardingPipelineConfigResponse, error) {
	return s.sw.GetForwardingPipelineConfig(ctx, req)
}

func (s *saboteur) Read(req *p4v1.ReadRequest, down p4v1.P4Runtime_ReadServer) error {
	up, err := s.sw.Read(down.Context(), req)
	for err == nil {
		var reply *p4v1.ReadResponse
		if reply, err = up.Recv(); err == nil {
			err = down.Send(reply)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// sequence is one generated sequence, on a switch that has just been given the router's pipeline.
type sequence struct {
	t       *testing.T
	router  e.Router
	address string // of the switch itself
	seed    uint64
	steps   int
}

// tally counts what became of the updates of some sequences.
type tally struct{ updates, taken, refused int }

// run has two clients write to an address at once. After each step it calls goOn.
func (s sequence) run(address string, goOn func() bool) (count tally) {
	random := rand.New(rand.NewPCG(s.seed, 1))
	clients := []controller{connect(s.t, address), connect(s.t, address)}
	for step := 0; step < s.steps && goOn(); step++ {
		batches, answers := make([][]*p4v1.Update, len(clients)), make([]error, len(clients))
		var writing sync.WaitGroup
		for i, c := range clients {
			for range 1 + random.IntN(6) {
				batches[i] = append(batches[i], drawUpdate(random))
			}
			writing.Go(func() { answers[i] = c.write(batches[i]...) })
		}
		writing.Wait()
		for i, batch := range batches {
			count.updates += len(batch)
			if answers[i] == nil {
				count.taken += len(batch)
			}
			for _, result := range errorsOf(answers[i]) {
				if result.GetCanonicalCode() == 0 {
					count.taken++
				}
			}
		}
	}
	return count
}

func (s sequence) sabotaged() string {
	address, _ := serve(s.t, anyPort, &saboteur{sw: connect(s.t, s.address), random: rand.New(rand.NewPCG(s.seed, 2))})
	return address
}

func (s sequence) read() *server.Server {
	ctx := context.Background()
	return must(must(client.Fetch(ctx, client.Switch{Address: s.address})).Read(ctx, s.router.Program))
}

func (s sequence) audit(model *server.Server) []audit.Violation {
	return must(audit.Audit(context.Background(), s.router.Program, s.router.Policy, model.Switch.Installed()))
}

// runGuarded runs the sequence through a guard, and holds the guard against full audits of the switch.
func (s sequence) runGuarded() tally {
	opts := guard.Options{Report: func(event guard.Event) {
		// The guard reports under its lock, so the switch is as it was when the update was judged.
		if event.Kind != guard.Refused || event.Update == nil {
			s.t.Errorf("seed %d: %s: %s", s.seed, event.Kind, event.Message)
		} else if s.isSafe(event.Update) {
			s.t.Errorf("seed %d: %v is safe, and is refused: %s", s.seed, event.Update, event.Message)
		}
	}}
	// Watching compares all that the guard knows with the switch. It also mends it, so only some sequences do it.
	if s.seed%2 == 1 {
		opts.Watch = 20 * time.Millisecond
	}
	g := startGuard(s.t, s.router, s.sabotaged(), opts)
	defer g.stop()
	holds := func() bool {
		found := s.audit(s.read())
		if len(found) > 0 {
			s.t.Errorf("seed %d: the guard has let through %v", s.seed, found)
		}
		return len(found) == 0
	}
	count := s.run(g.address, holds)
	holds()
	count.refused = g.count(guard.Refused, "")
	return count
}

// isSafe reports whether the switch would take an update on its own, and keep its contracts throughout.
func (s sequence) isSafe(u *p4v1.Update) bool {
	model := s.read()
	if group := u.GetEntity().GetActionProfileGroup(); group != nil && u.GetType() == p4v1.Update_MODIFY && len(group.GetMembers()) > 0 {
		// The server goes by the members' IDs, so the old members below the first new one leave before any joins.
		emptied := model.Clone()
		_ = emptied.Update(s.router.Schema, source.Pos{}, e.Modify(e.Group(group.GetGroupId(), s.membersFrom(group)...)))
		if len(s.audit(emptied)) > 0 {
			return false
		}
	}
	err := model.Update(s.router.Schema, source.Pos{}, u)
	return !control.IsRefusal(err) && len(s.audit(model)) == 0
}

// membersFrom returns the members that a group has now, from the first one of its new version on.
func (s sequence) membersFrom(changed *p4v1.ActionProfileGroup) []uint32 {
	ctx := context.Background()
	seen := must(must(client.Fetch(ctx, client.Switch{Address: s.address})).Look(ctx, s.router.Schema))
	var ids []uint32
	for _, entity := range seen.Entities {
		for _, member := range entity.GetActionProfileGroup().GetMembers() {
			if entity.GetActionProfileGroup().GetGroupId() == changed.GetGroupId() && member.GetMemberId() >= changed.GetMembers()[0].GetMemberId() {
				ids = append(ids, member.GetMemberId())
			}
		}
	}
	return ids
}

func TestSequencesOnTheModel(t *testing.T) {
	router := e.Load(t)
	for seed := range uint64(4) {
		start := func() (*modelSwitch, sequence) {
			sw := newModelSwitch(router)
			address, _ := serve(t, anyPort, sw)
			want(t, connect(t, address).push(pushCommit, router.Config), "OK")
			return sw, sequence{t, router, address, seed, 50}
		}
		sw, guarded := start()
		count := guarded.runGuarded()
		if found := sw.violationsSoFar(); len(found) > 0 || count.taken == 0 || count.refused == 0 {
			t.Errorf("seed %d: %+v; at some instant, the switch had %v", seed, count, found)
		}
		sw, bare := start()
		if bare.run(bare.sabotaged(), func() bool { return len(sw.violationsSoFar()) == 0 }); len(sw.violationsSoFar()) == 0 {
			t.Errorf("seed %d: the sequence breaks no contract without the guard", seed)
		}
	}
}
