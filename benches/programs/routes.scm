;; Finds shortest routes on a road map with Dijkstra's algorithm, mutating a large old graph.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 28 (string->number (car arguments)))))

(define seed 1)
(define (random-below limit)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed limit))

(define-record-type junction
  (make-junction roads distance previous slot)
  junction?
  (roads junction-roads set-junction-roads!)
  (distance junction-distance set-junction-distance!)
  (previous junction-previous set-junction-previous!)
  (slot junction-slot set-junction-slot!))

(define-record-type road
  (make-road end minutes)
  road?
  (end road-end)
  (minutes road-minutes set-road-minutes!))

;; A binary heap of junctions, each of which knows its slot.
(define-record-type queue
  (make-queue slots length)
  queue?
  (slots queue-slots set-queue-slots!)
  (length queue-length set-queue-length!))

(define (queue-ref queue slot) (vector-ref (queue-slots queue) slot))

(define (place! queue slot junction)
  (vector-set! (queue-slots queue) slot junction)
  (set-junction-slot! junction slot))

(define (closer? a b) (< (junction-distance a) (junction-distance b)))

(define (sift-up! queue slot junction)
  (let ((parent (quotient (- slot 1) 2)))
    (if (and (> slot 0) (closer? junction (queue-ref queue parent)))
        (begin (place! queue slot (queue-ref queue parent))
               (sift-up! queue parent junction))
        (place! queue slot junction))))

(define (sift-down! queue slot junction)
  (let* ((left (+ (* 2 slot) 1))
         (right (+ left 1))
         (child (if (and (< right (queue-length queue))
                         (closer? (queue-ref queue right) (queue-ref queue left)))
                    right
                    left)))
    (if (and (< child (queue-length queue)) (closer? (queue-ref queue child) junction))
        (begin (place! queue slot (queue-ref queue child))
               (sift-down! queue child junction))
        (place! queue slot junction))))

(define (insert! queue junction)
  (let ((length (queue-length queue)))
    (when (= length (vector-length (queue-slots queue)))
      (let ((larger (make-vector (* 2 length) #f)))
        (do ((slot 0 (+ slot 1))) ((= slot length)) (vector-set! larger slot (queue-ref queue slot)))
        (set-queue-slots! queue larger)))
    (set-queue-length! queue (+ length 1))
    (sift-up! queue length junction)))

(define (remove-closest! queue)
  (let ((closest (queue-ref queue 0)) (last (- (queue-length queue) 1)))
    (set-queue-length! queue last)
    (sift-down! queue 0 (queue-ref queue last))
    closest))

(define side 250)

(define (connect! a b minutes)
  (set-junction-roads! a (cons (make-road b minutes) (junction-roads a)))
  (set-junction-roads! b (cons (make-road a minutes) (junction-roads b))))

(define junctions
  (vector-map (lambda (ignored) (make-junction '() #f #f #f)) (make-vector (* side side) #f)))

(define (random-junction) (vector-ref junctions (random-below (vector-length junctions))))

(do ((i 0 (+ i 1))) ((= i (* side side)))
  (let ((here (vector-ref junctions i)))
    (when (> (remainder i side) 0)
      (connect! here (vector-ref junctions (- i 1)) (+ 1 (random-below 20))))
    (when (>= i side)
      (connect! here (vector-ref junctions (- i side)) (+ 1 (random-below 20))))
    (when (= (remainder i 997) 0)
      (connect! here (random-junction) 300))))

(define (explore-from! start)
  (vector-for-each (lambda (junction) (set-junction-distance! junction #f)) junctions)
  (set-junction-distance! start 0)
  (set-junction-previous! start #f)
  (let ((queue (make-queue (make-vector 4 #f) 0)))
    (insert! queue start)
    (do () ((= (queue-length queue) 0))
      (let ((here (remove-closest! queue)))
        (for-each (lambda (road)
                    (let* ((there (road-end road))
                           (known (junction-distance there))
                           (distance (+ (junction-distance here) (road-minutes road))))
                      (when (or (not known) (< distance known))
                        (set-junction-distance! there distance)
                        (set-junction-previous! there (cons here road))
                        (if known
                            (sift-up! queue (junction-slot there) there)
                            (insert! queue there)))))
                  (junction-roads here))))))

;; Each journey makes its roads slower for the next.
(define (travel! destination)
  (do ((step (junction-previous destination) (junction-previous (car step))))
      ((not step) (junction-distance destination))
    (set-road-minutes! (cdr step) (+ (road-minutes (cdr step)) 3))))

(do ((i 0 (+ i 1))
     (total 0 (begin (explore-from! (random-junction)) (+ total (travel! (random-junction))))))
    ((= i size) (write total) (newline)))
