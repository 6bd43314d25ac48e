package comove.cli.internal;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What another program can use of a type. Inherited members count as its own, so a member may move
 * to a supertype.
 */
final class TypeFacts {
  private final List<String> facts = new ArrayList<>();
  private final boolean open;

  static List<String> of(Class<?> type) {
    return isApi(type) ? new TypeFacts(type).facts : List.of();
  }

  private TypeFacts(Class<?> type) {
    List<Executable> constructors =
        Stream.<Executable>of(type.getDeclaredConstructors()).filter(TypeFacts::visible).toList();
    int modifiers = type.getModifiers();
    open =
        !type.isSealed()
            && !Modifier.isFinal(modifiers)
            && (type.isInterface() || !constructors.isEmpty());
    add(
        "is "
            + (type.isInterface() ? "an interface" : "a class")
            + variables(type.getTypeParameters()));
    addIf(open, Promises.OPEN);
    addIf(!constructors.isEmpty() && !Modifier.isAbstract(modifiers), "can be constructed");
    addSupertypes(type);
    constructors.forEach(constructor -> addMember(constructor, signature(constructor, "new")));
    withProtected(type, type.getFields(), Class::getDeclaredFields).forEach(this::addField);
    Set<String> seen = new HashSet<>();
    for (Method method : withProtected(type, type.getMethods(), Class::getDeclaredMethods)) {
      addMethod(method, seen.add(call(method)));
    }
  }

  /** The public members, then the protected ones from the nearest class outwards. */
  private static <M extends Member> List<M> withProtected(
      Class<?> type, M[] publicOnes, Function<Class<?>, M[]> declared) {
    List<M> members = new ArrayList<>(List.of(publicOnes));
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      Stream.of(declared.apply(owner))
          .filter(member -> Modifier.isProtected(member.getModifiers()))
          .forEach(members::add);
    }
    return members;
  }

  private void addSupertypes(Class<?> type) {
    Class<?>[] interfaces = type.getInterfaces();
    for (int i = 0; i < interfaces.length; i++) {
      addSupertype(interfaces[i], type.getGenericInterfaces()[i]);
    }
    if (type.getSuperclass() != null && type.getSuperclass() != Object.class) {
      addSupertype(type.getSuperclass(), type.getGenericSuperclass());
    }
  }

  private void addSupertype(Class<?> raw, Type generic) {
    addIf(isApi(raw), "extends " + generic.getTypeName());
    // What the JDK's own types extend varies with its release.
    if (!ofTheJdk(raw)) {
      addSupertypes(raw);
    } else if (Throwable.class.isAssignableFrom(raw) && raw != Throwable.class) {
      addSupertype(raw.getSuperclass(), raw.getSuperclass());
    }
  }

  private void addField(Field field) {
    if (ofTheJdk(field.getDeclaringClass())) {
      return;
    }
    addMember(field, field.getGenericType().getTypeName() + " " + field.getName());
    int modifiers = field.getModifiers();
    addIf(!Modifier.isFinal(modifiers), "lets users assign " + field.getName());
    // The compiler copies a constant into its users.
    if (Modifier.isStatic(modifiers)
        && Modifier.isFinal(modifiers)
        && (field.getType().isPrimitive() || field.getType() == String.class)) {
      try {
        field.setAccessible(true);
        add("has " + field.getName() + " = " + field.get(null));
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  private void addMethod(Method method, boolean nearest) {
    int modifiers = method.getModifiers();
    addIf(open && nearest && Modifier.isAbstract(modifiers), Promises.REQUIRES + call(method));
    if (!ofTheJdk(method.getDeclaringClass())) {
      String result = method.getGenericReturnType().getTypeName();
      addMember(method, signature(method, result + " " + method.getName()));
      addIf(
          open && nearest && !Modifier.isStatic(modifiers) && !Modifier.isFinal(modifiers),
          "lets users override " + call(method));
    }
  }

  /** A public member is also all that a protected one is. */
  private void addMember(Member member, String text) {
    String fact = (Modifier.isStatic(member.getModifiers()) ? "static " : "") + text;
    addIf(Modifier.isPublic(member.getModifiers()), "has " + fact);
    addIf(open, "gives subtypes " + fact);
  }

  private static String signature(Executable code, String head) {
    String parameters = names(code.getGenericParameterTypes(), ", ");
    Type[] thrown =
        Stream.of(code.getExceptionTypes())
            .filter(one -> !RuntimeException.class.isAssignableFrom(one))
            .sorted(Comparator.comparing(Class::getName))
            .toArray(Type[]::new);
    return (variables(code.getTypeParameters()) + " " + head).strip()
        + "("
        + (code.isVarArgs() ? parameters.replaceFirst("\\[]$", "...") : parameters)
        + ")"
        + (thrown.length == 0 ? "" : " throws " + names(thrown, ", "));
  }

  private static String call(Method method) {
    return method.getName() + "(" + names(method.getParameterTypes(), ", ") + ")";
  }

  private static String variables(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Stream.of(variables)
            .map(one -> one.getName() + " extends " + names(one.getBounds(), " & "))
            .collect(joining(", ", " <", ">"));
  }

  private static String names(Type[] types, String separator) {
    return Arrays.stream(types).map(Type::getTypeName).collect(joining(separator));
  }

  private static boolean isApi(Class<?> type) {
    return (type.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
        && !type.getName().contains(".internal.")
        && (type.getEnclosingClass() == null || isApi(type.getEnclosingClass()));
  }

  private static boolean visible(Member member) {
    return (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
  }

  private static boolean ofTheJdk(Class<?> type) {
    return type.getName().startsWith("java.");
  }

  private void addIf(boolean holds, String fact) {
    if (holds) {
      add(fact);
    }
  }

  private void add(String fact) {
    facts.add(fact.replaceAll("\\bjava\\.lang\\.(?=[A-Z])", ""));
  }
}
