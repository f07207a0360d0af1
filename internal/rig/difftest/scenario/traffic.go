package scenario

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// attempts bounds each search for a packet that meets some conditions.
const attempts = 60

// ask finishes a question, with an experiment for each observer from whom something can be secret.
func (g *generator) ask(name string, d *draft) {
	q := Question{Name: name, Policy: d.policy, Installed: d.installed, Contradicts: d.contradicts}
	// The public values are drawn once, since the check may be told the entries.
	var commands []string
	for _, s := range d.settings {
		commands = append(commands, d.spell(s))
		if d.installed && !s.state {
			q.Entries = append(q.Entries, commands[len(commands)-1])
		}
	}
	observers := d.labels[:len(d.labels)-1]
	if len(observers) > 2 {
		observers = observers[1:] // what leaks to the lowest leaks to one of these
	}
	for _, observer := range observers {
		// There may be no packet that meets the assumptions.
		if e := d.experiment(observer.Label, commands); len(e.Runs[0].Packets) > 0 {
			q.Experiments = append(q.Experiments, e)
		}
	}
	g.Questions = append(g.Questions, q)
}

func (d *draft) spell(s setting) string {
	if len(s.values) == 0 {
		return s.command
	}
	return fmt.Sprintf(s.command, pick(d.generator, s.values...))
}

func (d *draft) experiment(observer judge.Label, commands []string) Experiment {
	first := realswitch.Script{Commands: commands, Packets: d.packets()}
	for _, p := range d.policy.Properties {
		if p.Kind == judge.Observe {
			first.Watch = append(first.Watch, p.Name)
		}
	}
	e := Experiment{Observer: observer, Runs: []realswitch.Script{first}}
	if !slices.ContainsFunc(d.policy.Properties, judge.Property.Relational) {
		return e
	}
	second := realswitch.Script{Commands: slices.Clone(commands), Watch: first.Watch}
	for i, s := range d.settings {
		if s.label.SecretFrom(observer) {
			second.Commands[i] = d.spell(s)
		}
	}
	for _, packet := range first.Packets {
		second.Packets = append(second.Packets, d.twin(packet, observer))
	}
	e.Runs = append(e.Runs, second)
	return e
}

func (d *draft) judge() judge.Judge { return judge.Judge{Layout: d.Layout, Policy: d.policy} }

// packets returns a run of packets that meet the assumptions. Most also meet the condition
// of an input or a never, if such a packet is found.
func (d *draft) packets() []realswitch.Packet {
	aims := []judge.Cond{judge.All()}
	for _, input := range d.policy.Inputs {
		aims = append(aims, input.When)
	}
	for _, p := range d.policy.Properties {
		if !p.Relational() {
			aims = append(aims, p.From)
		}
	}
	var run []realswitch.Packet
	for range d.runLength {
		packet, found := d.packetThat(pick(d.generator, aims...))
		if !found {
			packet, found = d.packetThat(judge.All())
		}
		if found {
			run = append(run, packet)
		}
	}
	if d.burst > 0 {
		if packet, found := d.packetThat(d.kind.is(d.kind.common[0])); found {
			run = append(run, slices.Repeat([]realswitch.Packet{packet}, d.burst)...)
		}
	}
	return run
}

func (d *draft) packetThat(aim judge.Cond) (packet realswitch.Packet, found bool) {
	for range attempts {
		size := d.longest() + d.IntN(4)
		if d.chance(15) {
			size = 1 + d.IntN(size)
		}
		packet = d.packet(size)
		if d.judge().Assumed(packet) && aim.Holds(d.Layout.Arriving(packet)) {
			return packet, true
		}
	}
	return packet, false
}

// longest returns the most bytes that the parser consumes.
func (g *generator) longest() (size int) {
	for _, state := range g.Layout.Parser {
		size += state.Extract.Bits() / 8
	}
	return size
}

func (g *generator) noise(size int) realswitch.Packet {
	packet := realswitch.Packet{Port: g.IntN(3), Data: make([]byte, size)}
	for i := range packet.Data {
		packet.Data[i] = byte(g.Uint32())
	}
	return packet
}

// packet returns one in which most fields have a common value.
func (g *generator) packet(size int) realswitch.Packet {
	packet := g.noise(size)
	for _, h := range g.extracted() {
		// What has been written so far decides whether the header is there.
		frame := g.Layout.Arriving(packet)
		for _, v := range h.fields {
			if span, there := frame.Fields[v.String()]; there && g.chance(80) {
				frame.Write(span, pick(g, v.common...))
			}
		}
	}
	return packet
}

// twin returns a packet that the observer cannot tell from another, and that differs if such a one is found.
func (d *draft) twin(packet realswitch.Packet, observer judge.Label) realswitch.Packet {
	j := d.judge()
	secrets := j.Secrets(d.Layout.Arriving(packet), observer)
	for attempt := range attempts {
		twin := d.packet(len(packet.Data))
		twin.Port = packet.Port
		for i, mask := range secrets {
			// Later attempts change fewer bits, which keeps more of the public conditions.
			if d.IntN(attempts) < attempt {
				mask &= byte(d.Uint32() & d.Uint32())
			}
			twin.Data[i] = packet.Data[i]&^mask | twin.Data[i]&mask
		}
		d.keepPlaintexts(packet, twin)
		if !slices.Equal(twin.Data, packet.Data) && j.Indistinguishable(packet, twin, observer) == nil && j.SameCiphertexts(packet, twin) {
			return twin
		}
	}
	return packet
}

// keepPlaintexts copies into a twin the bits that ciphers read.
func (d *draft) keepPlaintexts(packet, twin realswitch.Packet) {
	from, to := d.Layout.Arriving(packet), d.Layout.Arriving(twin)
	for _, c := range d.policy.Ciphers {
		if span, there := c.Plaintext.Locate(from); there {
			to.Write(span, from.Read(span))
		}
	}
}
