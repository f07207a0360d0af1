package guard

import (
	"context"
	"errors"
	"slices"
	"strings"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/audit"
	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// A pipeline is passed on only if its program is proved, and what it starts with keeps the
// contracts. That is the program's own entries and defaults; for RECONCILE_AND_COMMIT also the
// entries that the switch has; and for COMMIT all that has been written to the saved pipeline.
//
// Between a save and its commit, the old pipeline forwards with tables that nothing can change,
// and reads and writes go to the saved one, which the guard then follows like any other. Both use
// the same groups and sessions, whose contracts do not depend on the program.

// The modes of pushing.
const (
	verify    = p4v1.SetForwardingPipelineConfigRequest_VERIFY
	commit    = p4v1.SetForwardingPipelineConfigRequest_COMMIT
	reconcile = p4v1.SetForwardingPipelineConfigRequest_RECONCILE_AND_COMMIT
	noMode    = p4v1.SetForwardingPipelineConfigRequest_UNSPECIFIED
)

// push is a SetForwardingPipelineConfig that is being carried out.
type push struct {
	*guard
	call    *call
	request *p4v1.SetForwardingPipelineConfigRequest
	// Those of the new pipeline, once it has been examined.
	program *Program
	schema  *p4info.Schema
}

// breach is the error for a pipeline that would break a contract.
type breach struct {
	when string
	audit.Violation
}

func (b *breach) Error() string { return b.when + b.String() }

func (g *guard) push(c *call) error {
	encoded, err := c.request()
	if err != nil {
		return err
	}
	request, err := decodePush(encoded)
	if err != nil {
		return err
	}
	p := &push{guard: g, call: c, request: request}
	// A proof can take long, and other clients may write meanwhile.
	if objection := p.examine(); objection != nil && p.refusesPipeline(objection) {
		return p.denial(objection)
	}
	return c.finish(g.locked(c.Context(), p.carryOut))
}

func (p *push) refusesPipeline(objection error) bool {
	e := Event{Message: "the pipeline is refused: " + objection.Error()}
	if b, ok := errors.AsType[*breach](objection); ok {
		e.Violation = &b.Violation
	}
	return p.refuses(p.call, e)
}

func (p *push) denial(objection error) error {
	if unknown, ok := errors.AsType[*unknownState](objection); ok {
		return answerUnknown(unknown)
	}
	return answer(codes.PermissionDenied, "the pipeline is refused: "+objection.Error())
}

// examine returns what speaks against the new pipeline whatever the switch holds, or nil.
func (p *push) examine() error {
	if reason := p.otherDevice(p.request.GetDeviceId()); reason != "" {
		return errors.New(reason)
	}
	if mode := p.request.GetAction(); mode == commit || mode == noMode {
		return nil // the server does not look at the config
	}
	if err := client.CheckUnambiguous(p.request.GetConfig()); err != nil {
		return err
	}
	compiled := client.CompiledOf(p.request.GetConfig())
	if compiled == nil {
		return errors.New("its device config is not JSON for BMv2, so there is no program to prove")
	}
	// The proof is remembered, so it is finished even for a client that gives up.
	program, err := p.Examine(p.lifetime, compiled)
	if err != nil {
		return err
	}
	if program.Objection != "" {
		return errors.New(program.Objection)
	}
	schema, err := p4info.New(program.Program, p.request.GetConfig().GetP4Info())
	if err != nil {
		return err
	}
	p.program, p.schema = program, schema
	return p.audit("before any write, ", program, server.New(program.Program))
}

// audit returns the first violation of a switch, as an error.
func (p *push) audit(when string, program *Program, model *server.Server) error {
	ctx, cancel := context.WithTimeout(p.lifetime, switchPatience)
	defer cancel()
	found, err := program.violations(ctx, model)
	if len(found) > 0 {
		return &breach{when, found[0]}
	}
	return err
}

// examineEntries returns what speaks against the entries with which the pipeline would start, or nil.
func (p *push) examineEntries() error {
	mode := p.request.GetAction()
	if mode != commit && (mode != reconcile || p.program == nil) {
		return nil
	}
	// BMv2 stops if it is to reconcile while it has no pipeline, or once it has dropped the old one.
	if mode == reconcile && reassigns(p.request.GetConfig().GetP4DeviceConfig()) {
		return errors.New("RECONCILE_AND_COMMIT with reassign in the device config would stop BMv2")
	}
	known, err := p.refresh()
	if err != nil {
		return err
	}
	if mode == commit {
		return p.audit("once it is committed, ", known.program, known.model)
	}
	model, err := p.reconciled(known)
	if err != nil {
		return err
	}
	return p.audit("with the entries that it keeps and its own default actions, ", p.program, model)
}

// reconciled returns the new pipeline with what the server keeps of the old: it writes the members,
// groups and entries again, by their numbers, and not the default actions.
func (p *push) reconciled(known *state) (*server.Server, error) {
	ctx, cancel := context.WithTimeout(p.lifetime, switchPatience)
	defer cancel()
	seen, err := known.pipeline.Look(ctx, known.schema)
	if err != nil {
		return nil, &unknownState{err}
	}
	kept := slices.DeleteFunc(seen.Entities, func(e *p4v1.Entity) bool {
		t := p.schema.Tables[e.GetTableEntry().GetTableId()]
		return e.GetTableEntry().GetIsDefaultAction() || t != nil && control.Frozen(t.Table)
	})
	model := server.New(p.program.Program)
	return model, model.Observe(p.schema, server.Observation{Entities: kept, Pos: func(int) source.Pos { return source.Pos{} }})
}

func (p *push) carryOut() error {
	if objection := p.examineEntries(); objection != nil && p.refusesPipeline(objection) {
		return p.denial(objection)
	}
	l, err := p.links.get()
	if err != nil {
		return err
	}
	mode := p.request.GetAction()
	if mode == verify || mode == noMode {
		return p.send(p.call, l, pushMethod, p.request)
	}
	p.expected = nil
	var removed []*p4v1.Entity
	if mode != commit && !p.DryRun {
		removed, err = p.removeReplication(l)
	}
	if err == nil {
		err = p.send(p.call, l, pushMethod, p.request)
	}
	if reassigns(p.request.GetConfig().GetP4DeviceConfig()) && strings.Contains(status.Convert(err).Message(), "first phase of device update") {
		p.fragile = l
	} else if err == nil {
		p.fragile = nil
	}
	if !changesNothing(err) || len(removed) > 0 {
		p.known = nil
		_, _ = p.state() // a failure is reported, and refuses the next write
	}
	if err != nil || mode == reconcile {
		p.restore(removed)
	}
	return err
}

// newWrite returns a Write of the guard's own, with the authority of the client that pushes.
func (p *push) newWrite() *write {
	header := &p4v1.WriteRequest{DeviceId: p.request.GetDeviceId(), Role: p.request.GetRole(), ElectionId: p.request.GetElectionId()}
	header.RoleId = p.request.GetRoleId() //nolint:staticcheck // older clients name their role so
	return &write{guard: p.guard, call: newCall(p.call.ServerStream), header: header}
}

func updatesOf(kind p4v1.Update_Type, entities []*p4v1.Entity) []*p4v1.Update {
	var updates []*p4v1.Update
	for _, e := range entities {
		updates = append(updates, &p4v1.Update{Type: kind, Entity: e})
	}
	return updates
}

// removeReplication deletes all groups and sessions, and returns those that it has deleted. A push would
// leave them forwarding, and hide them from every read. To delete one breaks no contract.
func (p *push) removeReplication(l *link) ([]*p4v1.Entity, error) {
	ctx, cancel := context.WithTimeout(p.lifetime, switchPatience)
	defer cancel()
	var present []*p4v1.Entity
	pipeline, err := client.FetchOver(ctx, p.sw, l.ClientConn)
	if err == nil {
		present, err = pipeline.Replication(ctx)
	}
	if unknown := (&unknownState{err}); err != nil && unknown.code() != codes.FailedPrecondition {
		return nil, answerUnknown(unknown)
	}
	if len(present) == 0 {
		return nil, nil
	}
	failed, err := p.newWrite().sendBatch(l, updatesOf(p4v1.Update_DELETE, present))
	var removed []*p4v1.Entity
	for i := range failed {
		if !failed[i] {
			removed = append(removed, present[i])
		}
	}
	if err == nil && len(removed) < len(present) {
		err = answer(codes.Aborted, "the switch does not let all its groups and sessions be deleted, and a new pipeline would hide them")
	}
	return removed, err
}

// restore writes groups and sessions again, as far as they keep the contracts.
func (p *push) restore(removed []*p4v1.Entity) {
	w := p.newWrite()
	if err := w.status(len(removed), w.inBatches(updatesOf(p4v1.Update_INSERT, removed))); err != nil {
		p.report(Event{Kind: Refused, Client: p.call.client(), Message: "not all groups and sessions are back after the push: " + err.Error()})
	}
}
