#lang racket/base
;; Types a program under the model. Its file holds forms `(def NAME TYPE TERM)` and
;; `(assume NAME TYPE)`.
;; Usage: racket check.rkt FILE

(require racket/file racket/list racket/match redex/reduction-semantics "dcc.rkt")

;; Builds a context of only those declarations that `e` mentions, since a lookup takes linear time.
(define (context-for e defined)
  (for/fold ([Γ '∅]) ([x (remove-duplicates (flatten e))] #:when (hash-has-key? defined x))
    (list x (hash-ref defined x) Γ)))

(module+ main
  (match-define (vector file) (current-command-line-arguments))
  (define defined (make-hasheq))
  (for ([declaration (file->list file)])
    (match declaration
      [(list 'assume name t) (hash-set! defined name t)]
      [(list 'def name t e)
       (unless (member t (judgment-holds (types ,(context-for e defined) ,e s) s))
         (printf "ill typed: ~a\n" name)
         (exit 1))
       (hash-set! defined name t)]))
  (printf "~a well typed\n" (hash-count defined)))
