// The entry points of callbacks: see callback.rs. The result goes back in both kinds of register.
.text
.p2align 4
.globl junco_callbacks
.hidden junco_callbacks
.type junco_callbacks, @function
junco_callbacks:
.rept {count}
2:  lea r11, [rip + 2b]
    jmp .Ljunco_callback
    .p2align 4
.endr
.Ljunco_callback:
    push rbp
    mov rbp, rsp
    sub rsp, 128
    mov [rsp], rdi
    mov [rsp + 8], rsi
    mov [rsp + 16], rdx
    mov [rsp + 24], rcx
    mov [rsp + 32], r8
    mov [rsp + 40], r9
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    movsd qword ptr [rsp + 64 + 8 * \n], xmm\n
    .endr
    mov rdi, r11
    mov rsi, rsp
    lea rdx, [rbp + 16]
    call {arrive}
    movq xmm0, rax
    leave
    ret
