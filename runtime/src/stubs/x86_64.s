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
.macro junco_transfer first=0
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
    .if \first
    lea rax, [rip + junco_final_return]
    cmp rax, [rsp]
    je .Ljunco_first_call
    .endif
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
.macro junco_handle_return name, handler
    lea rcx, [rip + \name]
    push rcx
    push rbp
    mov rdi, rax
    junco_call_handler \handler
    junco_transfer
.endm

.macro junco_return name, handler
    junco_label \name
    junco_handle_return \name, \handler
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
    mov rax, rsi
    junco_transfer 1
junco_label junco_leave
.Ljunco_leave:
    .irp register, rax, r15, r14, r13, r12, rbx, rbp
    pop \register
    .endr
    // See `enter`.
    pop rcx
    jmp rcx

junco_entry junco_dispatch, {on_dispatch}
junco_entry junco_direct, {on_direct}

junco_label junco_exit
    push rbp
    junco_call_handler {on_exit}
    junco_transfer

// A real call, so that the processor predicts the callee's return.
.Ljunco_call:
    pop rax
    call r11
junco_return junco_interpreted_return, {on_resume}
.Ljunco_first_call:
    pop rax
    call r11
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

// Copies rcx bytes, by words since they have usually just been stored that way.
.macro junco_copy to, from
1:  mov r8, [\from + rcx - 8]
    mov r9, [\from + rcx - 16]
    mov [\to + rcx - 8], r8
    mov [\to + rcx - 16], r9
    sub rcx, 16
    jnz 1b
.endm

// The usual case of `%call/cc`: see `Stack::capture`.
.p2align 4
junco_label junco_capture
    cmp dword ptr [r15 + {argc}], 1
    jne junco_dispatch
    lea eax, [rsi - {closure_tag}]
    test al, 7
    jnz junco_dispatch
    push rbp
    mov rax, [r15 + {older}]
    mov rcx, [r15 + {base}]
    sub rax, {object_tag}
    sub rcx, rsp
    jz 2f
    cmp rcx, {chunk_target}
    ja 3f
    cmp qword ptr [r15 + {watermark}], 0
    jne 3f
    lea r9, [rax + {object_tag}]
    mov rax, [r15 + {cursor}]
    lea r8, [rax + rcx + {chunk_frames}]
    cmp r8, [r15 + {heap_limit}]
    ja 3f
    mov [r15 + {cursor}], r8
    imul r8, rcx, 256
    add r8, {chunk_header}
    mov [rax], r8
    mov [rax + {chunk_older}], r9
    mov r8, [r15 + {run}]
    mov [rax + {chunk_run}], r8
    mov [rax + {chunk_newest}], rsp
    junco_copy rax+{chunk_frames}, rsp
    mov [r15 + {base}], rsp
    lea r8, [rip + junco_barrier_return]
    mov [rsp + 8], r8
2:  mov [rax + {chunk_saved}], rbx
    mov [rax + {chunk_saved} + 8], r12
    mov [rax + {chunk_saved} + 16], r13
    mov [rax + {chunk_saved} + 24], r14
    mov rdi, rsi
    lea rsi, [rax + {object_tag}]
    mov [r15 + {older}], rsi
    pop rbp
    mov eax, [rdi - {closure_tag} + 4]
    jmp [r15 + rax + {checked_entry}]
3:  pop rbp
    jmp junco_dispatch

// Makes the end of the chunk at rdi the base, and leaves that in rdx and the chunk's size in rcx.
.macro junco_pass_chunk
    mov rcx, [rdi]
    sub rcx, {chunk_header}
    shr rcx, 8
    lea rdx, [rsp + rcx]
    mov [r15 + {base}], rdx
    lea r8, [rip + junco_barrier_return]
    mov [rdx + 8], r8
    mov r8, [rdi + {chunk_older}]
    mov [r15 + {older}], r8
.endm

// Returns through the chunk's own copy of the record at rsp.
.macro junco_return_into_chunk
    mov rbp, [rdi + {chunk_frames}]
    add rsp, 16
    jmp [rdi + {chunk_frames} + 8]
.endm

// Returns into the chunk at rdi, whose frames belong at rsp.
.macro junco_bring_back
    lea rcx, [rdi + {object_tag}]
    cmp rcx, [r15 + {older}]
    jne 6f
    cmp rsp, [r15 + {intact}]
    jae 6f
    junco_pass_chunk
    junco_return_into_chunk
6:  junco_pass_chunk
    mov [r15 + {intact}], rdx
    junco_copy rsp, rdi+{chunk_frames}
    junco_return_into_chunk
.endm

// The usual case of `%continue`: see `Stack::reinstate`.
.p2align 4
junco_label junco_continue
    cmp dword ptr [r15 + {argc}], 2
    jne junco_dispatch
    lea r10, [rsi - {object_tag}]
    test r10b, 7
    jnz junco_dispatch
    cmp byte ptr [r10], {chunk_kind}
    jne junco_dispatch
    mov rax, [r10 + {chunk_run}]
    cmp rax, [r15 + {run}]
    jne junco_dispatch
    mov rax, [r10 + {chunk_newest}]
    cmp rax, [r15 + {floor}]
    jb junco_dispatch
    mov rsp, rax
    mov rax, rdx
    mov rdi, r10
    mov rbx, [rdi + {chunk_saved}]
    mov r12, [rdi + {chunk_saved} + 8]
    mov r13, [rdi + {chunk_saved} + 16]
    mov r14, [rdi + {chunk_saved} + 24]
    mov qword ptr [r15 + {watermark}], 0
    junco_bring_back

// See `Stack::pass_barrier`.
.p2align 4
junco_label junco_barrier_return
    lea rcx, [rsp - 16]
    cmp rcx, [r15 + {base}]
    jne 5f
    mov rsp, rcx
    mov rdi, [r15 + {older}]
    sub rdi, {object_tag}
    junco_bring_back
5:  junco_handle_return junco_barrier_return, {on_barrier}

junco_label junco_end_of_stubs
