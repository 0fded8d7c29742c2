;;; inclean-lsp.el --- inclean as an add-on server of lsp-mode  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;;   (with-eval-after-load 'lsp-mode
;;     (require 'inclean-lsp))
;;
;; lsp-mode then starts inclean beside clangd, and shows its
;; diagnostics, code actions and hovers.  Leave `inclean-mode' off.

;;; Code:

(require 'inclean-client)
(require 'lsp-mode)

(lsp-register-client
 (make-lsp-client
  :server-id 'inclean
  :add-on? t
  :activation-fn (lsp-activate-on "c" "cpp" "objective-c" "cuda")
  :new-connection (lsp-stdio-connection (lambda () (inclean-client-command-line "serve"))
                                        (lambda () (executable-find (car inclean-command))))))

(defun inclean-lsp--own-workspace-p (workspace)
  "Whether inclean is the server of WORKSPACE."
  (eq (lsp--workspace-server-id workspace) 'inclean))

;; lsp-mode sends a method that it does not know to every server of the buffer.
(dolist (method '("inclean/verdicts" "inclean/graph" "inclean/explain" "inclean/planFix" "inclean/applyFix"))
  (add-to-list 'lsp-method-requirements (list method :check-command #'inclean-lsp--own-workspace-p)))

(provide 'inclean-lsp)
;;; inclean-lsp.el ends here
