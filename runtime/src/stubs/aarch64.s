.macro junco_label name
    .globl \name
    .hidden \name
    .type \name, %function
\name:
.endm

// Moves the callee-saved registers to or from the context, with `stp` and `str` or `ldp` and `ldr`.
.macro junco_callee_saved pair, single
    add x9, x21, {saved}
    \pair x19, x20, [x9]
    \pair x22, x23, [x9, 16]
    \pair x24, x25, [x9, 32]
    \pair x26, x27, [x9, 48]
    \pair d8, d9, [x9, 64]
    \pair d10, d11, [x9, 80]
    \pair d12, d13, [x9, 96]
    \pair d14, d15, [x9, 112]
    \single x28, [x9, 128]
.endm

.macro junco_arguments pair, single
    add x9, x21, {args}
    \pair x3, x4, [x9]
    \pair x5, x6, [x9, 16]
    \single x7, [x9, 32]
.endm

// Moves what a C call may change to or from the 336 bytes at sp.
.macro junco_scratch pair
    \pair x0, x1, [sp]
    \pair x2, x3, [sp, 16]
    \pair x4, x5, [sp, 32]
    \pair x6, x7, [sp, 48]
    \pair x8, x9, [sp, 64]
    \pair x10, x11, [sp, 80]
    \pair x12, x13, [sp, 96]
    \pair x14, x15, [sp, 112]
    \pair x16, x17, [sp, 128]
    \pair d0, d1, [sp, 144]
    \pair d2, d3, [sp, 160]
    \pair d4, d5, [sp, 176]
    \pair d6, d7, [sp, 192]
    \pair d16, d17, [sp, 208]
    \pair d18, d19, [sp, 224]
    \pair d20, d21, [sp, 240]
    \pair d22, d23, [sp, 256]
    \pair d24, d25, [sp, 272]
    \pair d26, d27, [sp, 288]
    \pair d28, d29, [sp, 304]
    \pair d30, d31, [sp, 320]
.endm

// Moves what the host expects a call to keep, to or from the 144 bytes above the record at sp.
.macro junco_host_saved pair
    \pair x19, x20, [sp, 16]
    \pair x21, x22, [sp, 32]
    \pair x23, x24, [sp, 48]
    \pair x25, x26, [sp, 64]
    \pair x27, x28, [sp, 80]
    \pair d8, d9, [sp, 96]
    \pair d10, d11, [sp, 112]
    \pair d12, d13, [sp, 128]
    \pair d14, d15, [sp, 144]
.endm

// Calls a handler with the word in x2.
.macro junco_call_handler handler, record=sp
    mov x0, x2
    mov x1, \record
    junco_callee_saved stp, str
    ldr x9, [x21, {host_stack}]
    mov sp, x9
    ldr x2, [x21, {machine}]
    ldr x9, [x21, \handler]
    blr x9
.endm

// Carries out the transfer in x0 and x1. Each stub has a copy, so that each jump is predicted apart.
.macro junco_transfer
    cmp x1, {leave}
    b.eq .Ljunco_leave
    mov sp, x0
    junco_callee_saved ldp, ldr
    ldr x2, [x21, {word}]
    ldp x29, x30, [sp], 16
    cmp x1, {jump_back}
    b.hi 3f
    b.eq 2f
    ret
2:  br x30
3:  junco_arguments ldp, ldr
    adr x9, junco_interpreted_return
    cmp x9, x30
    b.eq .Ljunco_call
    br x1
.endm

.macro junco_entry name, handler
    junco_label \name
    stp x29, x30, [sp, -16]!
    junco_arguments stp, str
    junco_call_handler \handler
    junco_transfer
.endm

// Puts back the record that a return has just taken off.
.macro junco_return name, handler
    junco_label \name
    adr x30, \name
    stp x29, x30, [sp, -16]!
    junco_call_handler \handler
    junco_transfer
.endm

.macro junco_save_scratch
    stp x29, x30, [sp, -16]!
    mov x29, sp
    sub sp, sp, 336
    junco_scratch stp
.endm

.text
.p2align 4
junco_label junco_enter
    stp x29, x30, [sp, -160]!
    junco_host_saved stp
    mov x21, x0
    mov x9, sp
    str x9, [x21, {host_stack}]
    junco_call_handler {on_start}
    junco_transfer
.Ljunco_leave:
    junco_host_saved ldp
    ldp x29, x30, [sp], 160
    ret

junco_entry junco_dispatch, {on_dispatch}
junco_entry junco_direct, {on_direct}
junco_entry junco_capture, {on_capture}
junco_entry junco_continue, {on_continue}

junco_label junco_exit
    stp x29, x30, [sp, -16]!
    junco_call_handler {on_exit}
    junco_transfer

// A real call, so that the processor predicts the callee's return.
.Ljunco_call:
    blr x1
junco_return junco_interpreted_return, {on_resume}
junco_return junco_barrier_return, {on_barrier}
junco_return junco_final_return, {on_finish}
junco_return junco_failed_return, {on_finish}

junco_label junco_allocate
    junco_save_scratch
    junco_call_handler {on_allocate}, x29
    cmp x1, {preserve}
    b.eq 4f
    junco_transfer
4:  sub sp, x29, 336
    b .Ljunco_restore_scratch

junco_label junco_report_store
    junco_save_scratch
    mov x0, x21
    bl {report_store}
.Ljunco_restore_scratch:
    junco_scratch ldp
    mov sp, x29
    ldp x29, x30, [sp], 16
    ret
