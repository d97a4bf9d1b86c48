;; Sockets.
(define-library (srfi 106)
  (export make-client-socket make-server-socket socket? socket-accept socket-send socket-recv
          socket-shutdown socket-close socket-input-port socket-output-port call-with-socket
          address-family address-info socket-domain ip-protocol message-type shutdown-method
          socket-merge-flags socket-purge-flags
          *af-unspec* *af-inet* *af-inet6* *sock-stream* *sock-dgram* *ai-canonname*
          *ai-numerichost* *ai-v4mapped* *ai-all* *ai-addrconfig* *ipproto-ip* *ipproto-tcp*
          *ipproto-udp* *msg-peek* *msg-oob* *msg-waitall* *shut-rd* *shut-wr* *shut-rdwr*)
  (import (junco primitives) (scheme base) (only (srfi 13) string-index-right string-trim-both)
          (only (srfi 14) char-set) (junco internal procedures) (junco internal system))
  (begin
    (define-syntax define-constants
      (syntax-rules ()
        ((_ (name c-name) ...) (begin (define name (%system-constant 'c-name)) ...))))

    (define-constants
      (*af-unspec* AF_UNSPEC) (*af-inet* AF_INET) (*af-inet6* AF_INET6)
      (*sock-stream* SOCK_STREAM) (*sock-dgram* SOCK_DGRAM)
      (*ai-canonname* AI_CANONNAME) (*ai-numerichost* AI_NUMERICHOST) (*ai-v4mapped* AI_V4MAPPED)
      (*ai-all* AI_ALL) (*ai-addrconfig* AI_ADDRCONFIG)
      (*ipproto-ip* IPPROTO_IP) (*ipproto-tcp* IPPROTO_TCP) (*ipproto-udp* IPPROTO_UDP)
      (*msg-peek* MSG_PEEK) (*msg-oob* MSG_OOB) (*msg-waitall* MSG_WAITALL)
      (*shut-rd* SHUT_RD) (*shut-wr* SHUT_WR) (*shut-rdwr* SHUT_RDWR))

    (define (socket-merge-flags . flags)
      (check-each 'socket-merge-flags a-count flags)
      (apply bitwise-ior flags))

    (define-procedure (socket-purge-flags (base a-count) . flags)
      (check-each 'socket-purge-flags a-count flags)
      (- base (bitwise-and base (apply bitwise-ior flags))))

    ;; The names are compared by their spelling, since `read`, `write` and `stream` may be bound.
    (define (flag-named who name)
      (let ((entry (assq name
                         (case who
                           ((address-family)
                            `((inet ,*af-inet*) (inet6 ,*af-inet6*) (unspec ,*af-unspec*)))
                           ((socket-domain) `((stream ,*sock-stream*) (datagram ,*sock-dgram*)))
                           ((ip-protocol)
                            `((ip ,*ipproto-ip*) (tcp ,*ipproto-tcp*) (udp ,*ipproto-udp*)))
                           ((address-info)
                            `((canoname ,*ai-canonname*) (canonname ,*ai-canonname*)
                              (numerichost ,*ai-numerichost*) (v4mapped ,*ai-v4mapped*)
                              (all ,*ai-all*) (addrconfig ,*ai-addrconfig*)))
                           ((message-type)
                            `((none 0) (peek ,*msg-peek*) (oob ,*msg-oob*)
                              (wait-all ,*msg-waitall*)))
                           (else `((read ,*shut-rd*) (write ,*shut-wr*)))))))
        (if entry (cadr entry) (%fail who "the name of one of its flags" name))))

    (define-syntax address-family (syntax-rules () ((_ name) (flag-named 'address-family 'name))))
    (define-syntax socket-domain (syntax-rules () ((_ name) (flag-named 'socket-domain 'name))))
    (define-syntax ip-protocol (syntax-rules () ((_ name) (flag-named 'ip-protocol 'name))))

    (define-syntax address-info
      (syntax-rules () ((_ name ...) (bitwise-ior (flag-named 'address-info 'name) ...))))

    (define-syntax message-type
      (syntax-rules () ((_ name ...) (bitwise-ior (flag-named 'message-type 'name) ...))))

    (define-syntax shutdown-method
      (syntax-rules ()
        ((_ name) (flag-named 'shutdown-method 'name))
        ((_ name . others)
         (let ((how (shutdown-method name)))
           (if (= how (shutdown-method . others)) how *shut-rdwr*)))))

    (define-record-type socket (handle->socket %handle) socket? (%handle socket-handle))
    (define-check a-socket socket? "a socket")

    ;; `*ai-addrconfig*` is no default, since it hides even the loopback address from a machine that
    ;; has no other.
    (define-procedure (make-client-socket (host a-string) (service a-string)
                                          (family a-count *af-inet*) (kind a-count *sock-stream*)
                                          (flags a-count *ai-v4mapped*)
                                          (protocol a-count *ipproto-ip*))
      (handle->socket (system-call 'make-client-socket (host service)
                                   (%make-client-socket host service
                                                        (list family kind flags protocol)))))

    ;; It listens on loopback, unless the service is "HOST:PORT".
    (define-procedure (make-server-socket (service a-string) (family a-count *af-inet*)
                                          (kind a-count *sock-stream*)
                                          (protocol a-count *ipproto-ip*))
      (let* ((colon (string-index-right service #\:))
             (host (cond (colon (string-trim-both service (char-set #\[ #\]) 0 colon))
                         ((= family *af-inet6*) "::1")
                         (else "127.0.0.1")))
             (port (if colon (string-copy service (+ colon 1)) service)))
        (handle->socket (system-call 'make-server-socket (service)
                                     (%make-server-socket host port
                                                          (list family kind 0 protocol))))))

    (define-procedure (socket-accept (s a-socket))
      (handle->socket (system-call 'socket-accept () (%socket-accept (socket-handle s)))))

    (define-procedure (socket-send (s a-socket) (data a-bytevector) (flags a-count 0))
      (system-call 'socket-send () (%socket-send (socket-handle s) data flags))
      (bytevector-length data))

    (define-procedure (socket-recv (s a-socket) (size a-count) (flags a-count 0))
      (let ((received (system-call 'socket-recv () (%socket-recv (socket-handle s) size flags))))
        (if (= (car received) size)
            (cdr received)
            (bytevector-copy (cdr received) 0 (car received)))))

    (define-procedure (socket-shutdown (s a-socket) (how a-count))
      (system-call 'socket-shutdown () (%socket-shutdown (socket-handle s) how)))

    (define-procedure (socket-close (s a-socket)) (%socket-close (socket-handle s)))

    (define-procedure (socket-input-port (s a-socket))
      (channel->port (%socket-channel (socket-handle s) #f)))

    (define-procedure (socket-output-port (s a-socket))
      (channel->port (%socket-channel (socket-handle s) #t)))

    (define-procedure (call-with-socket (s a-socket) (use a-procedure))
      (let-values ((results (use s)))
        (socket-close s)
        (apply values results)))))
