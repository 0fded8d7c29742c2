;;; inclean.el --- Find and fix unused includes in C and C++  -*- lexical-binding: t; -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; Keywords: c, languages, tools
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; `inclean-mode' shows unused includes through Flymake, and fixes them.
;; It has its own connection to `inclean serve', since Eglot takes one
;; server a buffer and that one is clangd.
;;
;;   (add-hook 'c-mode-hook #'inclean-mode)
;;   (add-hook 'c++-mode-hook #'inclean-mode)
;;
;; See inclean-flycheck.el for Flycheck, and inclean-lsp.el for lsp-mode.

;;; Code:

(require 'cl-lib)
(require 'flymake)
(require 'inclean-client)
(require 'seq)
(require 'subr-x)

(defface inclean-unused '((t :inherit shadow))
  "Face for an include that is not used."
  :group 'inclean)

;;;; Flymake

(put 'inclean-unused 'flymake-category 'flymake-warning)
(put 'inclean-unused 'flymake-overlay-control
     '((face . (inclean-unused flymake-warning))))

(defvar-local inclean--report-function nil
  "The function that Flymake last gave to `inclean-flymake'.")

(defun inclean--report-to-flymake ()
  "Hand the newest diagnostics of this buffer to Flymake."
  (when (and inclean--report-function flymake-mode)
    (save-restriction
      (widen)
      (funcall inclean--report-function
               (mapcar (lambda (diagnostic)
                         (let ((region (inclean-client-region (plist-get diagnostic :range))))
                           (flymake-make-diagnostic
                            (current-buffer) (car region) (cdr region)
                            (if (inclean-client-unused-p diagnostic) 'inclean-unused :note)
                            (concat "inclean: " (plist-get diagnostic :message)))))
                       inclean-client-diagnostics)
               ;; Without a region, a second report adds to the first.
               :region (cons (point-min) (point-max))))))

(defun inclean-flymake (report-function &rest _)
  "A Flymake backend that tells REPORT-FUNCTION of unused and missing includes."
  (setq inclean--report-function report-function)
  (inclean-client-sync)
  (when (inclean-client-current-p)
    (inclean--report-to-flymake)))

(defun inclean--join-flymake ()
  "Add the backend, also after Eglot has replaced the list of backends."
  (unless (memq #'inclean-flymake flymake-diagnostic-functions)
    (add-hook 'flymake-diagnostic-functions #'inclean-flymake nil t)
    (when flymake-mode
      (flymake-start))))

(defun inclean--leave-out-make ()
  "Drop the backends of Emacs that run `make', which the user has not asked for.
Merely opening a file must not run the code of its project."
  (setq-local flymake-diagnostic-functions
              (seq-difference (append flymake-diagnostic-functions (default-value 'flymake-diagnostic-functions))
                              '(t flymake-cc flymake-proc-legacy-flymake))))

;;;###autoload
(define-minor-mode inclean-mode
  "Show unused includes through Flymake."
  :lighter " inclean"
  :group 'inclean
  (cond
   ((and inclean-mode (not (inclean-client-local-file-p)))
    (setq inclean-mode nil))
   (inclean-mode
    (add-hook 'inclean-client-diagnostics-hook #'inclean--report-to-flymake nil t)
    (add-hook 'eglot-managed-mode-hook #'inclean--join-flymake nil t)
    (inclean--join-flymake)
    (unless flymake-mode
      (inclean--leave-out-make)
      (flymake-mode 1)))
   (t
    (remove-hook 'inclean-client-diagnostics-hook #'inclean--report-to-flymake t)
    (remove-hook 'eglot-managed-mode-hook #'inclean--join-flymake t)
    (remove-hook 'flymake-diagnostic-functions #'inclean-flymake t)
    (inclean-client-close)
    (inclean--report-to-flymake)
    (setq inclean--report-function nil))))

;;;; Fixes

(defun inclean--actions (beginning end &optional kind)
  "Return the code actions between BEGINNING and END, only those of KIND if given."
  (append (inclean-client-request
           :textDocument/codeAction
           `(:textDocument ,(inclean-client-document)
             :range (:start ,(inclean-client-position beginning) :end ,(inclean-client-position end))
             :context (:diagnostics [] ,@(and kind `(:only [,kind])))))
          nil))

(defun inclean--edit-buffer (edits)
  "Make the text EDITS in this buffer, as one step to undo."
  (save-excursion
    (save-restriction
      (widen)
      (atomic-change-group
        ;; From the last to the first, so that each range still holds.
        (dolist (edit (reverse (append edits nil)))
          (let ((region (inclean-client-region (plist-get edit :range))))
            (delete-region (car region) (cdr region))
            (goto-char (car region))
            ;; The buffer's coding system restores the file's line ends.
            (insert (replace-regexp-in-string "\r\n?" "\n" (plist-get edit :newText) t t))))))))

(defun inclean--buffer-to-edit (change)
  "Return the buffer that CHANGE edits, or signal that it cannot be edited."
  (let* ((document (plist-get change :textDocument))
         (version (plist-get document :version)))
    (with-current-buffer (find-file-noselect (inclean-client-file (plist-get document :uri)))
      (when buffer-read-only
        (user-error "Nothing was changed, because %s is read-only" (buffer-name)))
      (unless (if version
                  (inclean-client-at-version-p version)
                (and (not (buffer-modified-p)) (verify-visited-file-modtime)))
        (user-error "Nothing was changed, because the fix was planned for other text than %s has" (buffer-name)))
      (current-buffer))))

(defun inclean--apply (action)
  "Make all edits of the code ACTION, or none."
  (let* ((edit (or (plist-get action :edit)
                   (plist-get (inclean-client-request :codeAction/resolve action) :edit)))
         (changes (append (plist-get edit :documentChanges) nil))
         (buffers (mapcar #'inclean--buffer-to-edit changes))
         (others (remq (current-buffer) buffers)))
    (cl-mapc (lambda (buffer change)
               (with-current-buffer buffer
                 (inclean--edit-buffer (plist-get change :edits))))
             buffers changes)
    (inclean-client-sync)
    (when others
      (message "Also edited %s; %s saves them"
               (mapconcat #'buffer-name others ", ")
               (substitute-command-keys "\\[save-some-buffers]")))))

;;;###autoload
(defun inclean-fix ()
  "Choose a fix for the include or the symbol on this line."
  (interactive)
  (let ((choices (mapcar (lambda (action) (cons (plist-get action :title) action))
                         (inclean--actions (line-beginning-position) (line-end-position)))))
    (unless choices
      (user-error "No include to fix on this line"))
    (inclean--apply (cdr (assoc (completing-read (format-prompt "Fix" (caar choices))
                                                 choices nil t nil nil (caar choices))
                                choices)))))

;;;###autoload
(defun inclean-fix-all ()
  "Fix all includes of this file, and repair the files that relied on them."
  (interactive)
  (let ((action (car (inclean--actions (point) (point) "source.fixAll"))))
    (if action
        (inclean--apply action)
      (message "No include to fix"))))

;;;; Other commands

;;;###autoload
(defun inclean-why ()
  "Say why the include at point is there, or what provides the symbol at point."
  (interactive)
  (let ((hover (inclean-client-request
                :textDocument/hover
                (list :textDocument (inclean-client-document) :position (inclean-client-position (point))))))
    (message "%s" (or (plist-get (plist-get hover :contents) :value)
                      "No include here, and no symbol from a header"))))

;;;###autoload
(defun inclean-dashboard ()
  "Open the include graph on this file."
  (interactive)
  (make-process
   :name "inclean dashboard"
   :command (inclean-client-command-line "dashboard" (expand-file-name (or buffer-file-name default-directory)))
   :connection-type 'pipe
   :noquery t
   ;; It prints its address, or why it could not start.
   :filter (lambda (_ output) (message "%s" (string-trim output)))))

;;;###autoload
(defun inclean-restart ()
  "Restart the server, as is needed after a change to `inclean-arguments'."
  (interactive)
  (inclean-client-stop)
  (inclean-client-sync))

(provide 'inclean)
;;; inclean.el ends here
