.macro junco_label name
    .globl \name
    .hidden \name
    .type \name, @function
\name:
.endm

// Calls a handler with the word in rdi.
.macro junco_call_handler handler, record=rsp
    mov rsi, \record
    mov [r15 + {saved}], rbx
    mov [r15 + {saved} + 8], r12
    mov [r15 + {saved} + 16], r13
    mov [r15 + {saved} + 24], r14
    mov rsp, [r15 + {host_stack}]
    mov rdx, [r15 + {machine}]
    call [r15 + \handler]
.endm

// Carries out the transfer in rax and rdx. Each stub has a copy, so that each jump is predicted apart.
.macro junco_transfer
    cmp rdx, {leave}
    je .Ljunco_leave
    mov rsp, rax
    mov rbx, [r15 + {saved}]
    mov r12, [r15 + {saved} + 8]
    mov r13, [r15 + {saved} + 16]
    mov r14, [r15 + {saved} + 24]
    mov rax, [r15 + {word}]
    pop rbp
    cmp rdx, {jump_back}
    ja 3f
    je 2f
    ret
2:  pop rcx
    jmp rcx
3:  mov r11, rdx
    mov rdi, rax
    mov rsi, [r15 + {args}]
    mov rdx, [r15 + {args} + 8]
    mov rcx, [r15 + {args} + 16]
    mov r8, [r15 + {args} + 24]
    mov r9, [r15 + {args} + 32]
    lea rax, [rip + junco_interpreted_return]
    cmp rax, [rsp]
    je .Ljunco_call
    jmp r11
.endm

.macro junco_entry name, handler
    .p2align 4
    junco_label \name
    push rbp
    mov [r15 + {args}], rsi
    mov [r15 + {args} + 8], rdx
    mov [r15 + {args} + 16], rcx
    mov [r15 + {args} + 24], r8
    mov [r15 + {args} + 32], r9
    junco_call_handler \handler
    junco_transfer
.endm

// Puts back the record that a return has just taken off.
.macro junco_return name, handler
    junco_label \name
    lea rcx, [rip + \name]
    push rcx
    push rbp
    mov rdi, rax
    junco_call_handler \handler
    junco_transfer
.endm

// Saves what a C call may change beneath the record, and leaves the stack aligned.
.macro junco_save_scratch
    .irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
    push \register
    .endr
    sub rsp, 136
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd qword ptr [rsp + 8 * \n], xmm\n
    .endr
.endm

.text
.p2align 4
junco_label junco_enter
    .irp register, rbp, rbx, r12, r13, r14, r15, rax
    push \register
    .endr
    mov r15, rdi
    mov [r15 + {host_stack}], rsp
    junco_call_handler {on_start}
    junco_transfer
.Ljunco_leave:
    .irp register, rax, r15, r14, r13, r12, rbx, rbp
    pop \register
    .endr
    ret

junco_entry junco_dispatch, {on_dispatch}
junco_entry junco_direct, {on_direct}
junco_entry junco_capture, {on_capture}
junco_entry junco_continue, {on_continue}

junco_label junco_exit
    push rbp
    junco_call_handler {on_exit}
    junco_transfer

// A real call, so that the processor predicts the callee's return.
.Ljunco_call:
    pop rax
    call r11
junco_return junco_interpreted_return, {on_resume}
junco_return junco_barrier_return, {on_barrier}
junco_return junco_final_return, {on_finish}
junco_return junco_failed_return, {on_finish}

junco_label junco_allocate
    push rbp
    mov rbp, rsp
    junco_save_scratch
    junco_call_handler {on_allocate}, rbp
    cmp rdx, {preserve}
    je 4f
    junco_transfer
4:  lea rsp, [rbp - 208]
    jmp .Ljunco_restore_scratch

junco_label junco_report_store
    push rbp
    mov rbp, rsp
    junco_save_scratch
    mov rdi, r15
    call {report_store}
.Ljunco_restore_scratch:
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd xmm\n, qword ptr [rsp + 8 * \n]
    .endr
    add rsp, 136
    .irp register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax, rbp
    pop \register
    .endr
    ret
