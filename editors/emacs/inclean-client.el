;;; inclean-client.el --- The connection to inclean serve  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; One server for the whole session: it finds each file's project by
;; itself.  The Flymake backend and the Flycheck checker both use it.

;;; Code:

(require 'cl-lib)
(require 'jsonrpc)
(require 'seq)
(require 'url-util)

(defgroup inclean nil
  "Find and fix unused includes in C and C++."
  :group 'tools
  :prefix "inclean-")

(defcustom inclean-command '("inclean")
  "The inclean executable, as a list of words."
  :type '(repeat string)
  :risky t)

(defcustom inclean-arguments nil
  "Options for `inclean serve' and `inclean dashboard', such as \"--stdlib\"."
  :type '(repeat string)
  ;; With --query-driver, a project's directory variables could run its code.
  :risky t)

(defconst inclean-client--timeout 600
  "Seconds to wait for an answer.  Fixing a header reads the whole project.")

(defvar inclean-client--connection nil)

(defvar inclean-client--buffers nil
  "The buffers that the server has been told of, or will be after a restart.")

(defvar inclean-client-diagnostics-hook nil
  "Run in a buffer when `inclean-client-diagnostics' has been renewed.")

(defvar inclean-client-exit-hook nil
  "Run in each buffer when the server has stopped.")

(defvar-local inclean-client-diagnostics nil
  "The server's newest diagnostics for this buffer, as LSP objects.")

(defvar-local inclean-client--uri nil
  "The name under which the server has this buffer open, if it has.")

(defvar-local inclean-client--sent-version nil
  "The value of `buffer-chars-modified-tick' when the text was last sent.")

(defvar-local inclean-client--checked-version nil
  "The version that `inclean-client-diagnostics' is about.")

;;;; Names and places

(defun inclean-client-local-file-p ()
  "Whether this buffer visits a file that the server can reach."
  (and buffer-file-name (not (file-remote-p buffer-file-name))))

(defun inclean-client--uri-of (file)
  "Return the URI of FILE."
  (let ((path (expand-file-name file)))
    (concat (if (string-prefix-p "/" path) "file://" "file:///")
            (mapconcat #'url-hexify-string (split-string path "/") "/"))))

(defun inclean-client-file (uri)
  "Return the file that URI names."
  (let ((path (decode-coding-string (url-unhex-string (substring uri (length "file://")) t) 'utf-8)))
    (if (eq system-type 'windows-nt) (substring path 1) path)))

(defun inclean-client-document ()
  "Return the LSP identifier of this buffer."
  (unless (inclean-client-local-file-p)
    (user-error "This buffer visits no local file"))
  (list :uri (inclean-client--uri-of buffer-file-name)))

(defun inclean-client-position (point)
  "Return the LSP position of POINT.  The connection counts in characters."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char point)
      (forward-line 0)
      (list :line (1- (line-number-at-pos)) :character (- point (point))))))

(defun inclean-client--point (position)
  "Return the point at the LSP POSITION."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (forward-line (plist-get position :line))
      (min (+ (point) (plist-get position :character)) (line-end-position)))))

(defun inclean-client-region (range)
  "Return the LSP RANGE as (BEGINNING . END)."
  (cons (inclean-client--point (plist-get range :start))
        (inclean-client--point (plist-get range :end))))

(defun inclean-client-unused-p (diagnostic)
  "Whether DIAGNOSTIC is about an unused include."
  (equal (plist-get diagnostic :code) "unused-includes"))

;;;; The server

(defun inclean-client-command-line (&rest words)
  "Return the command that runs inclean with WORDS and `inclean-arguments'."
  (unless (executable-find (car inclean-command))
    (user-error "Cannot run %s: install inclean, or set `inclean-command'" (car inclean-command)))
  (append inclean-command words inclean-arguments))

(defun inclean-client--on-notification (_connection method params)
  "Handle the server's notification METHOD, with PARAMS."
  (pcase method
    ('textDocument/publishDiagnostics
     (dolist (buffer inclean-client--buffers)
       (with-current-buffer buffer
         (when (and (equal inclean-client--uri (plist-get params :uri))
                    (inclean-client-at-version-p (plist-get params :version)))
           (setq inclean-client-diagnostics (append (plist-get params :diagnostics) nil)
                 inclean-client--checked-version inclean-client--sent-version)
           (run-hooks 'inclean-client-diagnostics-hook)))))
    ('window/showMessage
     (message "%s" (plist-get params :message)))))

(defun inclean-client--on-exit (connection)
  "Forget what CONNECTION was told, so that the next check starts a new server."
  (when (eq connection inclean-client--connection)
    (setq inclean-client--connection nil)
    (dolist (buffer inclean-client--buffers)
      (with-current-buffer buffer
        (setq inclean-client--uri nil
              inclean-client--checked-version nil)
        (run-hooks 'inclean-client-exit-hook)))))

(defun inclean-client--start ()
  "Start the server, and return the connection to it."
  (let* ((command (inclean-client-command-line "serve"))
         (connection
          (apply #'make-instance 'jsonrpc-process-connection
                 :name "inclean"
                 :notification-dispatcher #'inclean-client--on-notification
                 :on-shutdown #'inclean-client--on-exit
                 :process (lambda ()
                            (make-process :name "inclean" :command command
                                          :connection-type 'pipe :coding 'utf-8-emacs-unix :noquery t
                                          :stderr (get-buffer-create "*inclean stderr*")))
                 ;; The log of messages would hold a copy of the buffer for every edit.
                 (if (slot-exists-p 'jsonrpc-connection '-events-buffer-config)
                     '(:events-buffer-config (:size 0))
                   '(:events-buffer-scrollback-size 0)))))
    ;; The server handles messages in order, so Emacs need not wait for the answer.
    (jsonrpc-async-request
     connection :initialize
     `(:processId ,(emacs-pid)
       :rootUri nil
       :capabilities (:general (:positionEncodings ["utf-32"])
                      :workspace (:workspaceEdit (:documentChanges t))
                      :textDocument (:codeAction
                                     (:codeActionLiteralSupport (:codeActionKind (:valueSet ["quickfix" "source"]))
                                      :dataSupport t
                                      :resolveSupport (:properties ["edit"])))))
     :timeout inclean-client--timeout)
    (jsonrpc-notify connection :initialized (make-hash-table))
    connection))

(defun inclean-client-stop ()
  "Stop the server."
  (when-let* ((connection inclean-client--connection))
    (inclean-client--on-exit connection)
    (ignore-errors
      (jsonrpc-request connection :shutdown nil :timeout 2)
      (jsonrpc-notify connection :exit nil))
    (with-timeout (1)
      (while (jsonrpc-running-p connection)
        (accept-process-output nil 0.02)))
    (jsonrpc-shutdown connection t)))

;;;; Buffers

(defun inclean-client-at-version-p (version)
  "Whether this buffer still has the text that was sent as VERSION."
  (and (eql version inclean-client--sent-version)
       (eql version (buffer-chars-modified-tick))))

(defun inclean-client-current-p ()
  "Whether `inclean-client-diagnostics' is about this buffer's present text."
  (inclean-client-at-version-p inclean-client--checked-version))

(defun inclean-client--text ()
  "Return this buffer's text, less the raw bytes that JSON cannot carry."
  (save-restriction
    (widen)
    (replace-regexp-in-string "[^\0-\ud7ff\ue000-\U0010ffff]" "\ufffd"
                              (string-to-multibyte (buffer-substring-no-properties (point-min) (point-max)))
                              t t)))

(defun inclean-client--notify (method document &rest params)
  "Send METHOD with PARAMS, and the fields DOCUMENT beside this buffer's URI."
  (jsonrpc-notify inclean-client--connection method
                  `(:textDocument (:uri ,inclean-client--uri ,@document) ,@params)))

(defun inclean-client--send-text ()
  "Send this buffer's text, unless the server has it."
  (let ((uri (plist-get (inclean-client-document) :uri))
        (version (buffer-chars-modified-tick)))
    (cond
     ((not (equal uri inclean-client--uri))
      (when inclean-client--uri
        (inclean-client--notify :textDocument/didClose nil))
      (setq inclean-client--uri uri
            inclean-client--sent-version version
            inclean-client--checked-version nil)
      (inclean-client--notify :textDocument/didOpen
                              (list :languageId (if (derived-mode-p 'c-mode 'c-ts-mode) "c" "cpp")
                                    :version version
                                    :text (inclean-client--text))))
     ((not (eql version inclean-client--sent-version))
      (setq inclean-client--sent-version version)
      (inclean-client--notify :textDocument/didChange (list :version version)
                              :contentChanges (vector (list :text (inclean-client--text))))))))

(defun inclean-client-sync ()
  "Bring the server up to date with this buffer, and with those it knows."
  (when (inclean-client-local-file-p)
    (cl-pushnew (current-buffer) inclean-client--buffers)
    (add-hook 'after-save-hook #'inclean-client--after-save nil t)
    (add-hook 'kill-buffer-hook #'inclean-client-close nil t)
    (add-hook 'change-major-mode-hook #'inclean-client-close nil t))
  (when inclean-client--buffers
    (unless inclean-client--connection
      (setq inclean-client--connection (inclean-client--start)))
    (dolist (buffer inclean-client--buffers)
      (with-current-buffer buffer
        (if (inclean-client-local-file-p)
            (inclean-client--send-text)
          (inclean-client-close))))))

(defun inclean-client--after-save ()
  "Tell the server that this buffer was saved."
  (when inclean-client--uri
    (inclean-client--send-text)
    (inclean-client--notify :textDocument/didSave nil)))

(defun inclean-client-close ()
  "Let the file on disk stand for this buffer again."
  (setq inclean-client--buffers (remq (current-buffer) inclean-client--buffers))
  (when inclean-client--uri
    (inclean-client--notify :textDocument/didClose nil))
  (setq inclean-client--uri nil
        inclean-client--checked-version nil
        inclean-client-diagnostics nil))

(defun inclean-client-request (method params)
  "Ask METHOD with PARAMS about the buffers as they are now, and wait."
  (inclean-client-sync)
  (condition-case failure
      (jsonrpc-request inclean-client--connection method params :timeout inclean-client--timeout)
    (jsonrpc-error
     (user-error "%s" (alist-get 'jsonrpc-error-message (cddr failure))))))

(provide 'inclean-client)
;;; inclean-client.el ends here
