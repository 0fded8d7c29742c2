;;; emacs.el --- Acts as a user in one scenario  -*- lexical-binding: t; -*-

;; Plays the scenario that $SCENARIO names, and writes what it saw to $RESULT.

(require 'inclean)
(require 'json)

(setq inclean-arguments '("--missing")
      make-backup-files nil
      ;; Flymake otherwise waits until the buffer is shown in a window.
      flymake-start-on-flymake-mode nil)

(defvar seen nil)

(defun see (name value)
  (push (cons name value) seen))

(defun wait-for (what condition)
  (let ((deadline (+ (float-time) 30)))
    (while (not (funcall condition))
      (when (> (float-time) deadline)
        (error "Never saw %s" what))
      (accept-process-output nil 0.02))))

(defun text ()
  (buffer-substring-no-properties (point-min) (point-max)))

(defun finding (beginning end message)
  `((line . ,(line-number-at-pos beginning))
    (text . ,(buffer-substring-no-properties beginning end))
    (message . ,message)))

(defun in-order (findings)
  (vconcat (sort findings (lambda (a b) (< (alist-get 'line a) (alist-get 'line b))))))

(defun flymake-findings (pattern)
  "The diagnostics whose text matches PATTERN, whose first group is the message."
  (in-order (mapcan (lambda (overlay)
                      (let* ((diagnostic (overlay-get overlay 'flymake-diagnostic))
                             (message (if diagnostic (flymake-diagnostic-text diagnostic) "")))
                        (when (string-match pattern message)
                          (let ((own (match-string 1 message)))
                            (list (finding (overlay-start overlay) (overlay-end overlay) own))))))
                    (overlays-in (point-min) (point-max)))))

(defun own-findings ()
  (flymake-findings "\\`inclean: \\(.*\\)"))

(defun clangd-findings ()
  (flymake-findings "\\(from the compiler\\)"))

(defun wait-for-findings (count findings &optional check)
  "Call CHECK, as the idle timer would outside batch mode, and wait until FINDINGS gives COUNT."
  (funcall (or check #'flymake-start))
  (wait-for (format "%d findings" count) (lambda () (= (length (funcall findings)) count)))
  (funcall findings))

(defun go-to-line (line)
  (goto-char (point-min))
  (forward-line (1- line)))

(defun fix-line (line)
  "Take the first fix that `inclean-fix' offers on LINE."
  (go-to-line line)
  (let ((completing-read-function (lambda (_prompt choices &rest _) (caar choices))))
    (inclean-fix))
  (text))

(defun show-and-fix (findings &optional check fix)
  (see 'opened (wait-for-findings 2 findings check))
  (see 'removed (funcall (or fix #'fix-line) 2))
  (wait-for-findings 1 findings check)
  (see 'added (funcall (or fix #'fix-line) 5))
  (wait-for-findings 0 findings check))

(defun open-with-flymake (file)
  (add-hook 'c-mode-hook #'inclean-mode)
  (add-hook 'c++-mode-hook #'inclean-mode)
  (find-file file))

(defun last-message ()
  (with-current-buffer "*Messages*"
    (car (last (split-string (text) "\n" t)))))

(defun scenario-flymake ()
  (open-with-flymake "main.cpp")
  (wait-for-findings 2 #'own-findings)
  (see 'backends (vconcat (mapcar #'symbol-name (flymake-running-backends))))
  (go-to-line 2)
  (see 'face (format "%s" (get-char-property (point) 'face)))
  (show-and-fix #'own-findings)
  ;; A byte that is not UTF-8, and a header that changes on disk.
  (goto-char (point-max))
  (insert "// " (unibyte-char-to-multibyte #xff) "\n#include \"spare.h\"\nint n = count();\n")
  (wait-for-findings 1 #'own-findings)
  (write-region "#pragma once\nint count();\n" nil "spare.h")
  (wait-for-findings 0 #'own-findings #'ignore))

(defun scenario-commands ()
  (open-with-flymake "main.cpp")
  (search-forward "Coi")
  (see 'why (inclean-why))
  (inclean-restart)
  (inclean-fix-all)
  (see 'fixed (text))

  (open-with-flymake "till.h")
  (wait-for-findings 1 #'own-findings)
  (with-current-buffer (find-file-noselect "till.cpp")
    (read-only-mode 1))
  (see 'refusal (condition-case failure (inclean-fix-all) (user-error (cadr failure))))
  (see 'modifiedByRefusal (if (buffer-modified-p) t :json-false))
  (with-current-buffer "till.cpp"
    (read-only-mode -1))
  (inclean-fix-all)
  (see 'repairNotice (last-message))
  (save-some-buffers t)

  (inclean-dashboard)
  (wait-for "the dashboard's address"
            (lambda () (with-current-buffer "*Messages*" (string-match-p "http://" (text))))))

(defun scenario-eglot ()
  (require 'eglot)
  (open-with-flymake "main.cpp")
  (eglot '(c++-mode) (cons 'transient default-directory) 'eglot-lsp-server
         (list (getenv "CLANGD") "--background-index=false") "cpp")
  (wait-for "Eglot" #'eglot-managed-p)
  (wait-for-findings 1 #'clangd-findings)
  (show-and-fix #'own-findings)
  (eglot--signal-textDocument/didChange)
  (wait-for "clangd's warning on the new text"
            (lambda () (equal (mapcar (lambda (it) (alist-get 'line it)) (clangd-findings)) '(3))))
  (eglot-shutdown (eglot-current-server))
  (goto-char (point-min))
  (insert "#include \"spare.h\"\n")
  (flymake-mode 1)
  (see 'afterEglot (wait-for-findings 1 #'own-findings)))

(defun scenario-flycheck ()
  (require 'inclean-flycheck)
  (inclean-flycheck-setup)
  (find-file "main.cpp")
  (flycheck-mode 1)
  (show-and-fix (lambda ()
                  (in-order (mapcan (lambda (it)
                                      (when (eq (flycheck-error-checker it) 'inclean)
                                        (let ((region (flycheck-error-region-for-mode it 'columns)))
                                          (list (finding (car region) (cdr region) (flycheck-error-message it))))))
                                    flycheck-current-errors)))
                (lambda ()
                  (flycheck-buffer)
                  (wait-for "the end of the check" (lambda () (not (flycheck-running-p)))))))

(defun scenario-lsp-mode ()
  (setq lsp-clients-clangd-executable (getenv "CLANGD")
        lsp-clients-clangd-args '("--background-index=false")
        lsp-client-packages '(lsp-clangd)
        lsp-diagnostics-provider :flymake
        lsp-enable-snippet nil
        lsp-completion-provider :none
        lsp-enable-suggest-server-download nil
        lsp-debounce-full-sync-notifications nil)
  (require 'inclean-lsp)
  (find-file "main.cpp")
  (lsp-workspace-folders-add default-directory)
  (setq-local flymake-diagnostic-functions nil)
  (lsp)
  (wait-for "both servers"
            (lambda () (equal (mapcar #'lsp--workspace-status (lsp-workspaces)) '(initialized initialized))))
  (show-and-fix (lambda () (flymake-findings "\\`\\(\".* is not used\\|Coin needs .*\\)\\'"))
                nil
                (lambda (line)
                  (go-to-line line)
                  (let ((before (text)))
                    (lsp-execute-code-action
                     (seq-find (lambda (action) (string-match-p "\\`\\(Remove\\|Include\\) \"" (lsp:code-action-title action)))
                               (lsp-code-actions-at-point)))
                    (wait-for "the edit" (lambda () (not (equal (text) before)))))
                  (text)))
  (wait-for-findings 1 #'clangd-findings)
  (see 'askedForVerdicts (vconcat (mapcar (lambda (workspace) (symbol-name (lsp--workspace-server-id workspace)))
                                          (lsp-feature? "inclean/verdicts")))))

(funcall (intern (concat "scenario-" (getenv "SCENARIO"))))
(let ((coding-system-for-write 'utf-8))
  (write-region (json-encode seen) nil (getenv "RESULT")))
