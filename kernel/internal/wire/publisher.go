package wire

import (
	"bytes"
	"net"
	"slices"
	"sync"

	"github.com/go-zeromq/zmq4"
)

const maxTopics = 64

// A Publisher is an XPUB socket: it sends each message to every subscriber.
type Publisher struct {
	*Socket
	welcome func(topic []byte) [][]byte

	publishing sync.Mutex // gives all subscribers the same order
	topics     map[*Peer][][]byte
}

// NewPublisher returns a publisher that greets each subscription with the
// message that welcome returns for its topic.
func NewPublisher(l net.Listener, welcome func(topic []byte) [][]byte, report func(error)) *Publisher {
	p := &Publisher{welcome: welcome, topics: map[*Peer][][]byte{}}
	p.Socket = newSocket(l, zmq4.XPub, maxSmallMessage, p.subscribe, report)
	return p
}

func (p *Publisher) subscribe(from *Peer, frames [][]byte) {
	if len(frames) != 1 || len(frames[0]) == 0 {
		return
	}
	wanted, topic := frames[0][0] == 1, frames[0][1:]
	p.publishing.Lock()
	defer p.publishing.Unlock()
	topics, known := p.topics[from]
	if !known {
		go p.forget(from)
	}
	topics = slices.DeleteFunc(topics, func(t []byte) bool { return bytes.Equal(t, topic) })
	if wanted && len(topics) < maxTopics {
		topics = append(topics, topic)
		from.Send(p.welcome(topic))
	}
	p.topics[from] = topics
}

func (p *Publisher) forget(peer *Peer) {
	<-peer.gone
	p.publishing.Lock()
	defer p.publishing.Unlock()
	delete(p.topics, peer)
}

// Publish queues a message for the subscribers of its first frame. It never blocks.
func (p *Publisher) Publish(frames [][]byte) {
	p.publishing.Lock()
	defer p.publishing.Unlock()
	for peer, topics := range p.topics {
		if slices.ContainsFunc(topics, func(t []byte) bool { return bytes.HasPrefix(frames[0], t) }) {
			peer.Send(frames)
		}
	}
}
