package wire

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"
)

// Version is the version of the Jupyter protocol that is spoken.
const Version = "5.5"

const (
	delimiter = "<IDS|MSG>"
	// signedFrames counts header, parent, metadata and content.
	signedFrames = 4
	// rememberedSignatures is how far back a replay is recognised.
	rememberedSignatures = 1 << 16
)

// A Header says what a message is and who sent it.
type Header struct {
	ID       string `json:"msg_id"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Type     string `json:"msg_type"`
	Version  string `json:"version"`
}

// A Message is one that was received and checked.
type Message struct {
	ID, Type  string
	ParentID  string
	Route     [][]byte        // the frames before the delimiter
	RawHeader json.RawMessage // copied as it is into what answers the message
	Metadata  json.RawMessage
	Content   json.RawMessage
	Buffers   [][]byte
}

// A Draft is a message to be sent.
type Draft struct {
	Type     string
	Route    [][]byte
	Parent   json.RawMessage
	Metadata map[string]any
	Content  any
	Buffers  [][]byte
}

// A Codec signs drafts and checks received frames. It is safe for concurrent use.
type Codec struct {
	key     []byte
	hash    func() hash.Hash
	session string

	mu     sync.Mutex
	seen   map[string]bool
	oldest []string // the keys of seen, in order of arrival
}

// NewCodec returns a codec with a session of its own. An empty key turns
// signatures off.
func NewCodec(scheme, key string) (*Codec, error) {
	c := &Codec{key: []byte(key), session: uuid.NewString(), seen: map[string]bool{}}
	switch scheme {
	case "", "hmac-sha256":
		c.hash = sha256.New
	case "hmac-sha384":
		c.hash = sha512.New384
	case "hmac-sha512":
		c.hash = sha512.New
	default:
		return nil, fmt.Errorf("signature_scheme is %q; it must be hmac-sha256, hmac-sha384 or hmac-sha512", scheme)
	}
	return c, nil
}

// Encode returns the frames of a draft, and the id that it was given.
func (c *Codec) Encode(d Draft) (frames [][]byte, id string) {
	header := Header{
		ID: uuid.NewString(), Session: c.session, Username: "kernel",
		Date: time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), Type: d.Type, Version: Version,
	}
	parent := d.Parent
	if len(parent) == 0 {
		parent = emptyObject()
	}
	signed := [][]byte{marshalObject(header), parent, marshalObject(d.Metadata), marshalObject(d.Content)}
	return slices.Concat(d.Route, [][]byte{[]byte(delimiter), c.sign(signed)}, signed, d.Buffers), header.ID
}

// Decode checks the frames of a message. It refuses one that is short, wrongly
// signed, seen before, or not JSON.
func (c *Codec) Decode(frames [][]byte) (*Message, error) {
	at := slices.IndexFunc(frames, func(f []byte) bool { return string(f) == delimiter })
	if at < 0 || len(frames) < at+2+signedFrames {
		return nil, errors.New("too few frames")
	}
	signature, rest := frames[at+1], frames[at+2:]
	if err := c.verify(signature, rest[:signedFrames]); err != nil {
		return nil, err
	}
	for i, name := range [signedFrames]string{"header", "parent header", "metadata", "content"} {
		if !isObject(rest[i]) {
			return nil, fmt.Errorf("the %s is not a JSON object", name)
		}
	}
	var header, parent struct {
		ID   string `json:"msg_id"`
		Type string `json:"msg_type"`
	}
	if err := errors.Join(json.Unmarshal(rest[0], &header), json.Unmarshal(rest[1], &parent)); err != nil {
		return nil, fmt.Errorf("bad header: %w", err)
	}
	return &Message{
		ID: header.ID, Type: header.Type, ParentID: parent.ID, Route: frames[:at],
		RawHeader: rest[0], Metadata: rest[2], Content: rest[3], Buffers: rest[signedFrames:],
	}, nil
}

// isObject also takes null, which some front ends send for an empty object.
func isObject(frame []byte) bool {
	frame = bytes.TrimSpace(frame)
	return json.Valid(frame) && (frame[0] == '{' || frame[0] == 'n')
}

func (c *Codec) sign(frames [][]byte) []byte {
	if len(c.key) == 0 {
		return nil
	}
	mac := hmac.New(c.hash, c.key)
	for _, frame := range frames {
		mac.Write(frame)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

func (c *Codec) verify(signature []byte, frames [][]byte) error {
	if len(c.key) == 0 {
		return nil
	}
	if !hmac.Equal(signature, c.sign(frames)) {
		return errors.New("wrong signature")
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	key := string(signature)
	if c.seen[key] {
		return errors.New("repeated signature")
	}
	if len(c.oldest) == rememberedSignatures {
		delete(c.seen, c.oldest[0])
		c.oldest = c.oldest[1:]
	}
	c.seen[key] = true
	c.oldest = append(c.oldest, key)
	return nil
}
