;;; inclean-flycheck.el --- inclean as a Flycheck checker  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;;   (with-eval-after-load 'flycheck
;;     (require 'inclean-flycheck)
;;     (inclean-flycheck-setup))
;;
;; The commands of inclean.el, such as `inclean-fix', work without
;; `inclean-mode'.

;;; Code:

(require 'flycheck)
(require 'inclean)

(defvar-local inclean-flycheck--callback nil
  "Ends the check that waits for the server.")

(defvar-local inclean-flycheck--reported nil
  "The diagnostics that Flycheck was last given.")

(defun inclean-flycheck--error (diagnostic)
  "Return DIAGNOSTIC as a Flycheck error."
  (let* ((range (plist-get diagnostic :range))
         (start (plist-get range :start))
         (end (plist-get range :end)))
    (flycheck-error-new-at (1+ (plist-get start :line)) (1+ (plist-get start :character))
                           (if (inclean-client-unused-p diagnostic) 'warning 'info)
                           (plist-get diagnostic :message)
                           :end-line (1+ (plist-get end :line))
                           :end-column (1+ (plist-get end :character))
                           :id (plist-get diagnostic :code)
                           :checker 'inclean)))

(defun inclean-flycheck--on-diagnostics ()
  "End the waiting check, or start one because a header has changed."
  (cond
   (inclean-flycheck--callback
    (let ((callback inclean-flycheck--callback))
      (setq inclean-flycheck--callback nil
            inclean-flycheck--reported inclean-client-diagnostics)
      (funcall callback 'finished (mapcar #'inclean-flycheck--error inclean-client-diagnostics))))
   ((and flycheck-mode (not (equal inclean-client-diagnostics inclean-flycheck--reported)))
    (flycheck-buffer-automatically))))

(defun inclean-flycheck--give-up (&rest _)
  "End the waiting check, whose answer will not come: Flycheck runs one at a time."
  (when-let* ((callback inclean-flycheck--callback))
    (setq inclean-flycheck--callback nil)
    (funcall callback 'interrupted)))

(defun inclean-flycheck--start (_checker callback)
  "Check this buffer, and pass the result to CALLBACK."
  (add-hook 'inclean-client-diagnostics-hook #'inclean-flycheck--on-diagnostics nil t)
  (add-hook 'inclean-client-exit-hook #'inclean-flycheck--give-up nil t)
  (add-hook 'after-change-functions #'inclean-flycheck--give-up nil t)
  (setq inclean-flycheck--callback callback)
  (inclean-client-sync)
  (when (and inclean-flycheck--callback (inclean-client-current-p))
    (inclean-flycheck--on-diagnostics)))

(flycheck-define-generic-checker 'inclean
  "Unused and missing includes in C and C++."
  :start #'inclean-flycheck--start
  :modes '(c-mode c++-mode objc-mode c-ts-mode c++-ts-mode cuda-mode)
  :predicate #'inclean-client-local-file-p
  :enabled (lambda () (executable-find (car inclean-command))))

;;;###autoload
(defun inclean-flycheck-setup ()
  "Run inclean first in C and C++ buffers, then the compiler's checker."
  (interactive)
  (add-to-list 'flycheck-checkers 'inclean)
  (dolist (checker '(c/c++-clang c/c++-gcc))
    (flycheck-add-next-checker 'inclean checker 'append)))

(provide 'inclean-flycheck)
;;; inclean-flycheck.el ends here
