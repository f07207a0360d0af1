package interp

import "github.com/p4ifc/p4ifc/ir"

func (sw *Switch) extract(p *pass, s *ir.Extract) *ir.Block {
	var varBits uint64
	if s.VarBits != nil {
		varBits = p.Eval(s.VarBits).Uint64()
	}
	size := uint64(s.Header.FixedBits()) + varBits
	if size%8 != 0 || size/8 > uint64(len(p.rest())) {
		return sw.unchecked(s, "extracts %d bits where %d bytes are left", size, len(p.rest()))
	}
	offset := p.Cursor * 8
	for i, f := range s.Header.Fields {
		bits := f.Slot.Bits
		if f.Len != nil {
			if varBits > uint64(bits) {
				return sw.unchecked(s, "extracts %d bits into a varbit<%d>", varBits, bits)
			}
			bits = int(varBits)
		}
		v := ReadBits(p.Data, offset, bits)
		if f.Len != nil {
			v = ir.Concat.Apply(v, ir.Zero(f.Slot.Bits-bits))
		}
		setField(p.Slots, f, v, bits)
		if p.number == 0 {
			arrival, as := &sw.out.Arrival, s.As.Fields[i]
			setField(arrival.Slots, as, v, bits)
			arrival.Fields = sw.spans.push(arrival.Fields, Span{Header: s.As, Slot: as.Slot, Offset: offset, Bits: bits})
		}
		offset += bits
	}
	p.Slots[s.Header.Valid.ID], p.Cursor = ir.Bool(true), offset/8
	if p.number == 0 {
		sw.out.Arrival.Slots[s.As.Valid.ID] = ir.Bool(true)
	}
	return nil
}

func setField(slots []ir.Value, f ir.Field, v ir.Value, bits int) {
	slots[f.Slot.ID] = v
	if f.Len != nil {
		slots[f.Len.ID] = ir.Uint(ir.SizeBits, uint64(bits))
	}
}

func (sw *Switch) advance(p *pass, s *ir.Advance) *ir.Block {
	bytes := p.Eval(s.Bytes)
	sw.record(p, s, bytes)
	if bytes.Uint64() > uint64(len(p.rest())) {
		return sw.unchecked(s, "skips %s bytes where %d are left", bytes, len(p.rest()))
	}
	p.Cursor += int(bytes.Uint64())
	return nil
}

// deparse returns the valid headers of emits, followed by the bytes after the cursor.
func (sw *Switch) deparse(p *pass, emits []ir.Emit) Frame {
	var frame Frame
	size := 0
	for _, e := range emits {
		if p.Slots[e.Header.Valid.ID].IsZero() {
			continue
		}
		for _, f := range e.Header.Fields {
			bits := f.Slot.Bits
			if f.Len != nil {
				bits = p.Slots[f.Len.ID].Clamp(bits)
			}
			frame.Fields = sw.spans.push(frame.Fields, Span{Header: e.Header, Slot: f.Slot, Offset: size, Bits: bits})
			size += bits
		}
	}
	frame.Payload = (size + 7) / 8
	w := bitWriter{data: sw.bytes.take(frame.Payload + len(p.rest()))[:0]}
	for _, span := range frame.Fields {
		w.write(p.Slots[span.Slot.ID], span.Bits)
	}
	w.data = append(w.data, p.rest()...)
	frame.Data = w.data
	return frame
}

func (sw *Switch) send(p *pass, s *ir.Send) {
	frame := sw.deparse(p, s.Emits)
	if s.Limit != nil {
		frame.Data = frame.Data[:p.Eval(s.Limit).Clamp(len(frame.Data))]
	}
	frame.Slots = sw.values.clone(p.Slots)
	frame.arrival = State{Slots: sw.out.Arrival.Slots, Data: sw.out.Arrival.Data}
	port := p.Slots[sw.prog.OutPort.ID]
	sw.record(p, s, port)
	sw.out.Sent = sw.copies.push(sw.out.Sent, Copy{Port: int(port.Uint64()), Frame: frame})
}
