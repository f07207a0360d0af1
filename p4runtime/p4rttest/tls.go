package p4rttest

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
)

// Identity is a self-signed certificate for loopback and its key, in PEM files.
type Identity struct{ CertFile, KeyFile string }

// NewIdentity makes one that serves a server or a client.
func NewIdentity(t testing.TB) Identity {
	t.Helper()
	public, private, errKey := ed25519.GenerateKey(rand.Reader)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
	}
	cert, errCert := x509.CreateCertificate(rand.Reader, template, template, public, private)
	key, errMarshal := x509.MarshalPKCS8PrivateKey(private)
	id := Identity{filepath.Join(t.TempDir(), "cert.pem"), filepath.Join(t.TempDir(), "key.pem")}
	if err := errors.Join(errKey, errCert, errMarshal,
		os.WriteFile(id.CertFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}), 0o600),
		os.WriteFile(id.KeyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600)); err != nil {
		t.Fatal(err)
	}
	return id
}

// MutualTLS makes a server show one identity, and demand another of its clients.
func MutualTLS(t testing.TB, server, client Identity) grpc.ServerOption {
	t.Helper()
	own, errOwn := tls.LoadX509KeyPair(server.CertFile, server.KeyFile)
	peer, errPeer := os.ReadFile(client.CertFile)
	if err := errors.Join(errOwn, errPeer); err != nil {
		t.Fatal(err)
	}
	config := &tls.Config{Certificates: []tls.Certificate{own}, ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: x509.NewCertPool()}
	config.ClientCAs.AppendCertsFromPEM(peer)
	return grpc.Creds(credentials.NewTLS(config))
}
