// The entry points of callbacks: see callback.rs. The result goes back in both kinds of register.
.text
.p2align 4
.globl junco_callbacks
.hidden junco_callbacks
.type junco_callbacks, %function
junco_callbacks:
.rept {count}
2:  adr x9, 2b
    b .Ljunco_callback
    .p2align 4
.endr
.Ljunco_callback:
    stp x29, x30, [sp, #-144]!
    mov x29, sp
    stp x0, x1, [sp, #16]
    stp x2, x3, [sp, #32]
    stp x4, x5, [sp, #48]
    stp x6, x7, [sp, #64]
    stp d0, d1, [sp, #80]
    stp d2, d3, [sp, #96]
    stp d4, d5, [sp, #112]
    stp d6, d7, [sp, #128]
    mov x0, x9
    add x1, sp, #16
    add x2, sp, #144
    bl {arrive}
    fmov d0, x0
    ldp x29, x30, [sp], #144
    ret
