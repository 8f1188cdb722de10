package aeon

import "math/bits"

// A nodeMap holds a number for some of a document's nodes, and takes two bits
// for each of the others. The zero value has no keys.
type nodeMap struct {
	groups []nodeGroup
	values []int32 // in the order of their keys
}

const groupSize = 32

type nodeGroup struct {
	keys  uint32 // a bit for each node
	first int32  // the place of its first key's value
}

// newNodeMap maps each node that keys adds to zero. They may repeat.
func (d *document) newNodeMap(keys func(add func(nodeID))) nodeMap {
	groups, count := make([]nodeGroup, len(d.nodes)/groupSize+1), 0
	keys(func(id nodeID) { groups[id/groupSize].keys |= 1 << (id % groupSize) })
	for i := range groups {
		groups[i].first = int32(count)
		count += bits.OnesCount32(groups[i].keys)
	}
	return nodeMap{groups, make([]int32, count)}
}

// at returns the number of id, or nil if id is not a key.
func (m *nodeMap) at(id nodeID) *int32 {
	if m.groups == nil {
		return nil
	}
	group, bit := m.groups[uint32(id)/groupSize], uint32(1)<<(uint32(id)%groupSize)
	if group.keys&bit == 0 {
		return nil
	}
	return &m.values[int(group.first)+bits.OnesCount32(group.keys&(bit-1))]
}
