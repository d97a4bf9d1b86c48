.macro junco_label name
    .globl \name
    .hidden \name
    .type \name, %function
\name:
.endm

// Moves the callee-saved registers to or from memory, with `stp` and `str` or `ldp` and `ldr`.
.macro junco_callee_saved pair, single, object=x21, offset={saved}
    add x9, \object, \offset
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
.macro junco_handle_return name, handler
    adr x30, \name
    stp x29, x30, [sp, -16]!
    junco_call_handler \handler
    junco_transfer
.endm

.macro junco_return name, handler
    junco_label \name
    junco_handle_return \name, \handler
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
    mov x0, x1
    mov x1, x2
    junco_transfer
junco_label junco_leave
.Ljunco_leave:
    junco_host_saved ldp
    ldp x29, x30, [sp], 160
    ret

junco_entry junco_dispatch, {on_dispatch}
junco_entry junco_direct, {on_direct}

junco_label junco_exit
    stp x29, x30, [sp, -16]!
    junco_call_handler {on_exit}
    junco_transfer

// A real call, so that the processor predicts the callee's return.
.Ljunco_call:
    blr x1
junco_return junco_interpreted_return, {on_resume}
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

// Copies x10 bytes.
.macro junco_copy to, from
1:  ldp x14, x15, [\from], 16
    stp x14, x15, [\to], 16
    subs x10, x10, 16
    b.ne 1b
.endm

// The usual case of `%call/cc`: see `Stack::capture`.
junco_label junco_capture
    ldr w9, [x21, {argc}]
    and x10, x3, 7
    cmp w9, 1
    ccmp x10, {closure_tag}, 0, eq
    b.ne junco_dispatch
    stp x29, x30, [sp, -16]!
    mov x11, sp
    ldr x12, [x21, {older}]
    ldr x10, [x21, {base}]
    sub x0, x12, {object_tag}
    subs x10, x10, x11
    b.eq 2f
    cmp x10, {chunk_target}
    b.hi 3f
    ldr x9, [x21, {watermark}]
    cbnz x9, 3f
    ldr x0, [x21, {cursor}]
    ldr x9, [x21, {heap_limit}]
    add x13, x0, {chunk_frames}
    add x14, x13, x10
    cmp x14, x9
    b.hi 3f
    str x14, [x21, {cursor}]
    mov x9, {chunk_header}
    add x9, x9, x10, lsl 8
    str x9, [x0]
    str x12, [x0, {chunk_older}]
    ldr x9, [x21, {run}]
    str x9, [x0, {chunk_run}]
    str x11, [x0, {chunk_newest}]
    str x11, [x21, {base}]
    junco_copy x13, x11
    adr x30, junco_barrier_return
2:  junco_callee_saved stp, str, x0, {chunk_saved}
    mov x2, x3
    add x3, x0, {object_tag}
    str x3, [x21, {older}]
    add sp, sp, 16
    ldur w9, [x2, 4 - {closure_tag}]
    add x9, x21, x9
    ldr x9, [x9, {checked_entry}]
    br x9
3:  add sp, sp, 16
    b junco_dispatch

// Returns into the chunk at x0, whose frames belong at x11.
.macro junco_bring_back
    mov sp, x11
    ldr x10, [x0]
    lsr x10, x10, 8
    sub x10, x10, {chunk_frames} - 8
    add x13, x0, {object_tag}
    ldr x9, [x21, {older}]
    cmp x13, x9
    b.ne 6f
    ldr x9, [x21, {intact}]
    cmp x11, x9
    b.hs 6f
    add x11, x11, x10
    b 7f
6:  add x13, x0, {chunk_frames}
    junco_copy x11, x13
    str x11, [x21, {intact}]
7:  str x11, [x21, {base}]
    adr x9, junco_barrier_return
    str x9, [x11, 8]
    ldr x9, [x0, {chunk_older}]
    str x9, [x21, {older}]
    ldp x29, x30, [x0, {chunk_frames}]
    add sp, sp, 16
    br x30
.endm

// The usual case of `%continue`: see `Stack::reinstate`.
junco_label junco_continue
    ldr w9, [x21, {argc}]
    and x10, x3, 7
    cmp w9, 2
    ccmp x10, {object_tag}, 0, eq
    b.ne junco_dispatch
    sub x0, x3, {object_tag}
    ldrb w9, [x0]
    cmp w9, {chunk_kind}
    b.ne junco_dispatch
    ldr x9, [x0, {chunk_run}]
    ldr x10, [x21, {run}]
    cmp x9, x10
    b.ne junco_dispatch
    ldr x11, [x0, {chunk_newest}]
    ldr x10, [x21, {floor}]
    cmp x11, x10
    b.lo junco_dispatch
    mov x2, x4
    junco_callee_saved ldp, ldr, x0, {chunk_saved}
    str xzr, [x21, {watermark}]
    junco_bring_back

// See `Stack::pass_barrier`.
junco_label junco_barrier_return
    sub x11, sp, 16
    ldr x10, [x21, {base}]
    cmp x11, x10
    b.ne 5f
    ldr x0, [x21, {older}]
    sub x0, x0, {object_tag}
    junco_bring_back
5:  junco_handle_return junco_barrier_return, {on_barrier}

junco_label junco_end_of_stubs
