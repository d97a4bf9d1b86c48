;; Every socket here is on loopback, and every client's server is one of this program's own.
(import (scheme base) (srfi 106) (support examples))

(define (listen . options)
  (let try ((port 21600))
    (let ((server (guard (e ((and (file-error? e) (< port 21700)) #f))
                    (apply make-server-socket (number->string port) options))))
      (if server (values server (number->string port)) (try (+ port 1))))))

(define-values (server service) (listen))
(define client (make-client-socket "127.0.0.1" service))
(define peer (socket-accept server))

(define-values (mailbox mailbox-service) (listen *af-inet* *sock-dgram*))
(define sender (make-client-socket "127.0.0.1" mailbox-service *af-inet* *sock-dgram*))

(examples
  ((socket? client) => #t) ((socket-send client #u8(1 2 3)) => 3)
 ((socket-recv peer 1 (message-type peek)) => #u8(1))
  ((socket-recv peer 2 (message-type wait-all)) => #u8(1 2)) ((socket-recv peer 9) => #u8(3))
  ((begin (write-u8 7 (after (port (socket-output-port peer))
                        (close-port (socket-output-port peer))))
          (read-u8 (socket-input-port client)))
   => 7)
  ((begin (socket-shutdown client (shutdown-method write)) (socket-recv peer 9)) => #u8())
  ((begin (socket-send sender #u8(4 5)) (socket-recv mailbox 9)) => #u8(4 5))
  ((make-server-socket (string-append "127.0.0.1:" service)) fails "in use")
 ((make-server-socket "70000") fails)
  ((call-with-socket client (lambda (socket) (values 1 2))) => 1 2)
 ((socket-send client #u8(1)) fails)
  ((begin (socket-close server) (socket-accept server)) fails "socket-accept"))

(examples
  ((equal? (list (address-family inet6) (address-family unspec) (socket-domain stream)
                 (ip-protocol ip)
                 (ip-protocol tcp) (ip-protocol udp) (shutdown-method read)
                 (shutdown-method read write)
                 (shutdown-method write) (message-type none peek oob wait-all)
                 (address-info canoname numerichost v4mapped all addrconfig))
           (list *af-inet6* *af-unspec* *sock-stream* *ipproto-ip* *ipproto-tcp* *ipproto-udp*
                 *shut-rd*
                 *shut-rdwr* *shut-wr* (socket-merge-flags *msg-peek* *msg-oob* *msg-waitall*)
                 (socket-merge-flags *ai-canonname* *ai-numerichost* *ai-v4mapped* *ai-all*
                                     *ai-addrconfig*)))
   => #t)
  ((socket-purge-flags 7 2 8) => 5) ((address-family other) fails))

(finish)
