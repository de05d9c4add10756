package render

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

const contourCount = 14

// levels are evenly spaced on a scale that the layer asks for. Otherwise they are
// quantiles, which spreads the lines evenly over the picture whatever the function.
func levels(l layer, s scale) []float64 {
	var positions []float64
	for _, row := range l.Z {
		for _, z := range row {
			if v := s.position(z); finite(v) {
				positions = append(positions, v)
			}
		}
	}
	if len(positions) == 0 {
		return nil
	}
	slices.Sort(positions)
	out := make([]float64, contourCount)
	for i := range out {
		t := (float64(i) + 0.7) / contourCount
		out[i] = positions[int(t*t*float64(len(positions)-1))]
		if l.Scale.Log || l.Scale.Min != l.Scale.Max {
			out[i] = s.low + (s.high-s.low)*float64(i)/(contourCount-1)
		}
	}
	return slices.Compact(out)
}

// A node is a point of the grid, placed, with the position of its value.
type node struct {
	at vg.Point
	z  float64
}

// contours marches over the squares of the grid, leaving out those with a corner that has no value.
func (p *panel) contours(l layer) (lines [][]vg.Point) {
	s := valueScale(l)
	heights := levels(l, s)
	for i := 1; i < len(l.Y); i++ {
		for j := 1; j < len(l.X); j++ {
			var square [4]node
			whole := true
			for k, corner := range [4][2]int{{i - 1, j - 1}, {i - 1, j}, {i, j}, {i, j - 1}} {
				at, ok := p.at(l.X[corner[1]], l.Y[corner[0]])
				square[k] = node{at, s.position(l.Z[corner[0]][corner[1]])}
				whole = whole && ok && finite(square[k].z)
			}
			if whole {
				lines = appendCrossings(lines, square, heights)
			}
		}
	}
	return lines
}

func appendCrossings(lines [][]vg.Point, square [4]node, heights []float64) [][]vg.Point {
	for _, height := range heights {
		var crossings []vg.Point
		for k, a := range square {
			if b := square[(k+1)%4]; (a.z < height) != (b.z < height) {
				crossings = append(crossings, between(a.at, b.at, vg.Length((height-a.z)/(b.z-a.z))))
			}
		}
		lines = slices.AppendSeq(lines, slices.Chunk(crossings, 2))
	}
	return lines
}
