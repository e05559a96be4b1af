; A SyGuS problem in which a Boolean decides which fact holds.
(set-logic LIA)
(synth-inv safe ((locked Bool) (taken Int) (freed Int)))
(define-fun pre ((locked Bool) (taken Int) (freed Int)) Bool
  (and (not locked) (= taken 0) (= freed 0)))
(define-fun trans ((locked Bool) (taken Int) (freed Int) (locked! Bool) (taken! Int) (freed! Int)) Bool
  (and (= locked! (not locked))
       (= taken! (ite locked taken (+ taken 1)))
       (= freed! (ite locked (+ freed 1) freed))))
(define-fun post ((locked Bool) (taken Int) (freed Int)) Bool
  (<= freed taken))
(inv-constraint safe pre trans post)
(check-synth)
