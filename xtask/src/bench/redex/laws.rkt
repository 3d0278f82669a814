#lang racket/base
;; Searches for a term that breaks progress, preservation or noninterference in the model.
;; Usage: racket laws.rkt SEED ROUNDS

(require racket/match redex/reduction-semantics "dcc.rkt")

(define value? (redex-match? DCC v))

(define (fail law counterexample)
  (printf "a law fails\n  ~a:\n~s\n" law counterexample)
  (exit 1))

;; Reduces the closed term `e` of type `t` to a value, checking progress and preservation.
(define (evaluate e t)
  (match (apply-reduction-relation step e)
    ['() (if (value? e) e (fail 'progress e))]
    [(list next)
     (if (member t (judgment-holds (types ∅ ,next s) s))
         (evaluate next t)
         (fail 'preservation e))]))

;; Gives what an observer at L sees of a value, without applying any function in it.
(define-metafunction DCC
  [(observe tt) tt]
  [(observe (λ x t e)) function]
  [(observe (pair v w)) (pair (observe v) (observe w))]
  [(observe (inl t v)) (inl (observe v))]
  [(observe (inr t v)) (inr (observe v))]
  [(observe (eta L v)) (eta (observe v))]
  [(observe (eta H v)) hidden])

;; Checks that the result of `e`, of type `t`, looks alike for both values of its variable `secret`.
(define (check-noninterference e t)
  (define (observation side)
    (define closed (term (substitute ,e secret (eta H (,side (unit + unit) tt))) #:lang DCC))
    (term (observe ,(evaluate closed t))))
  (or (equal? (observation 'inl) (observation 'inr)) (fail 'noninterference e)))

;; The depth of a generated derivation. At 3 or 4, the reversed order takes much longer to find.
(define (depth attempt) 2)

(module+ main
  (match-define (vector (app string->number seed) (app string->number rounds))
    (current-command-line-arguments))
  (random-seed seed)
  (redex-pseudo-random-generator (current-pseudo-random-generator))
  ;; Preferring rules with many premises near the root makes most attempts at a derivation fail.
  (depth-dependent-order? #f)
  ;; The two searches take turns, so that neither delays a fault that only the other finds.
  (for ([_ (in-range rounds)])
    (redex-check DCC #:satisfying (types ∅ e t)
                 (evaluate (term e) (term t))
                 #:attempts 10 #:attempt-size depth #:print? #f)
    ;; The term starts by opening the secret, since few random terms would.
    (redex-check DCC #:satisfying (types (secret (T H (unit + unit)) ∅) (bind x secret e) t)
                 (check-noninterference (term (bind x secret e)) (term t))
                 #:attempts 10 #:attempt-size depth #:print? #f))
  (displayln "no counterexample"))
